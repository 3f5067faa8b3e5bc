import socket

import pytest
from pythonoscquery.osc_query_client import OSCQueryClient
from support.web import ask, fetch
from zeroconf import ServiceInfo

from pytimbre.daemon.web.http_routes import REQUESTS_PER_S


def test_python_oscquery_reads_the_whole_tree(serve):
    daemon = serve("--web")
    daemon.client.send("/clarinet3/lip", 0.25)
    daemon.client.sync()
    kind = "_oscjson._tcp.local."
    peer = OSCQueryClient(ServiceInfo(kind, f"a.{kind}", daemon.port, addresses=[socket.inet_aton("127.0.0.1")]))
    info = peer.get_host_info()
    assert (info.name, info.osc_port, info.extensions["LISTEN"]) == ("pytimbre", daemon.port, True)
    root = peer.query_node("/")
    assert root.find_subnode("/clarinet3/lip").value == [0.25]
    assert root.find_subnode("/follower8/mode").value == ["time"]
    assert peer.query_node("/clarinet/nothing") is None


@pytest.mark.timing  # it must ask faster than the limit allows
def test_questions_and_files(serve):
    daemon = serve("--web")
    port = daemon.port
    assert ask(port, "/?HOST_INFO=1") == ask(port, "/clarinet?HOST_INFO")
    assert ask(port, "/clarinet/%6cip/?RANGE") == {"RANGE": [{"MIN": 0, "MAX": 1}]}
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    assert ask(port, "/clarinet/mid?VALUE")["VALUE"][0] > 0.01  # which nobody was computing
    statuses = {"/daemon/panic?VALUE": 204, "/clarinet?COLOUR": 400, "/daemon/pong": 404, "/page/../../site.py": 404}
    assert {path: fetch(port, path).status for path in statuses} == statuses
    assert b"the nearest is /clarinet/lip" in fetch(port, "/clarinet/lips").body

    page = fetch(port, "/", Accept="text/html,*/*")
    assert page.body == fetch(port, "/?HTML").body
    assert page.body.startswith(b"<!doctype html>")
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]
    assert fetch(port, "/pytimbre.js?v=2").headers["Content-Type"] == "text/javascript; charset=utf-8"
    assert len(fetch(port, "/example.html").body.splitlines()) < 80

    answers = [fetch(port, "/").status for _ in range(REQUESTS_PER_S // 4)]
    assert (answers[0], 429 in answers) == (200, True)


def test_the_web_is_off_unless_asked_for(serve):
    with pytest.raises(ConnectionRefusedError):
        fetch(serve().port, "/")
