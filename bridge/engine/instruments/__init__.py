"""What an instrument holds, and keeping that knowledge true."""
