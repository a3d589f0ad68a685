"""What more than one lesson needs. No lesson imports another."""
