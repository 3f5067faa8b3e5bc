"""HTTP and WebSocket on one port: OSCQuery, OSC for browsers, and the page."""
