def test_monitor(serve, cli):
    daemon = serve()
    daemon.client.send("/clarinet2/note", 69)
    shown = cli("monitor", "--port", daemon.port, "--once")
    assert all(word in shown for word in ("dropouts 0", "load", "clarinet2", "A4"))
    daemon.stop()
    assert "no daemon answers" in cli("monitor", "--port", daemon.port, "--once", status=1)
