"""A student without a browser: the requests and kernel messages that JupyterLab would send."""

import json
import re
import time
import uuid

import requests
import websocket
from jupyter_server.services.kernels.connection.base import deserialize_binary_message

PATIENCE_S = 900  # whoever waits longer than this for any one answer is stuck


class Student:
    def __init__(self, hub_url, name):
        self.hub_url, self.name, self.url = hub_url, name, f"{hub_url}/user/{name}"
        self.http = requests.Session()
        self.http.trust_env = False  # no proxy: the hub is on loopback

    def request(self, method, url, **options):
        answer = self.http.request(method, url, timeout=PATIENCE_S, **options)
        answer.raise_for_status()
        return answer

    def log_in(self, password):
        """The form, the wait on "Your server is starting", and the redirects to JupyterLab."""
        self.request("GET", f"{self.hub_url}/hub/login")
        form = {"username": self.name, "password": password, "_xsrf": self.http.cookies["_xsrf"]}
        page = self.request("POST", f"{self.hub_url}/hub/login", data=form)
        if progress := re.search(r'EventSource\("(.*?)"', page.text):
            events = self.request("GET", self.hub_url + progress[1]).text
            assert '"ready": true' in events, events
            page = self.request("GET", page.url)
        assert page.url.startswith(f"{self.url}/lab"), page.url
        self.http.headers["Authorization"] = "token " + re.search(r'"token": "(\w+)"', page.text)[1]

    def open(self, name):
        """A notebook, once its kernel answers."""
        cells = self.request("GET", f"{self.url}/api/contents/{name}").json()["content"]["cells"]
        session = self.request(
            "POST", f"{self.url}/api/sessions", json={"path": name, "type": "notebook"}
        ).json()
        channels = websocket.create_connection(
            f"ws{self.url.removeprefix('http')}/api/kernels/{session['kernel']['id']}/channels",
            header={"Authorization": self.http.headers["Authorization"]},
            timeout=PATIENCE_S,
            http_no_proxy=["127.0.0.1"],
            skip_utf8_validation=True,  # done in plain Python, it would take the server's cores
        )
        return Notebook(channels, [cell["source"] for cell in cells if cell["cell_type"] == "code"])


class Notebook:
    def __init__(self, channels, cells):
        self.channels, self.cells, self.sliders = channels, cells, {}
        self.ask("kernel_info_request", {})

    def ask(self, kind, content):
        """Send a message. Return the kernel's answers to it, each with the seconds that it took."""
        number, start, answers = uuid.uuid4().hex, time.perf_counter(), []
        header = {"msg_id": number, "msg_type": kind, "session": "benchmark", "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        self.channels.send(json.dumps(message | {"channel": "shell"}))
        while True:
            data = self.channels.recv()
            answer = json.loads(data) if isinstance(data, str) else deserialize_binary_message(data)
            if answer["parent_header"].get("msg_id") == number:
                assert answer["header"]["msg_type"] != "error", answer["content"]
                if answer["content"].get("execution_state") == "idle":
                    return answers
                answers.append((answer, time.perf_counter() - start))

    def run_all(self):
        for code in self.cells:
            for answer, _ in self.ask("execute_request", {"code": code, "silent": False}):
                if answer["header"]["msg_type"] == "comm_open":
                    state = answer["content"]["data"]["state"]
                    if state["_model_name"] in ("IntSliderModel", "FloatSliderModel"):
                        self.sliders[answer["content"]["comm_id"]] = state

    def move(self, number):
        """Step one of the lesson's sliders. Return the seconds until its picture has arrived."""
        comm_id, state = list(self.sliders.items())[number % len(self.sliders)]
        step = state["step"] if state["value"] + state["step"] <= state["max"] else -state["step"]
        state["value"] += step
        update = {"method": "update", "state": {"value": state["value"]}, "buffer_paths": []}
        answers = self.ask("comm_msg", {"comm_id": comm_id, "data": update})
        pictures_s = [seconds for answer, seconds in answers if answer.get("buffers")]
        assert pictures_s, f"{state['description']} drew nothing."
        return pictures_s[0]
