"""Interactive panels: wiring only. A notebook imports the module named after its lesson."""
