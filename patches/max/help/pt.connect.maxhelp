{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 990, 400],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "pt.connect", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 133, 36], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "comment", "text": "The one connection that every other pt. object uses. Start it before or after the daemon: whenever the daemon appears, the patch gives it its settings again.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 50, 480, 50]}},
			{"box": {"id": "obj-3", "maxclass": "comment", "text": "Inlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 90, 55, 22], "fontface": 1}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "1: any OSC message", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 114, 129, 22]}},
			{"box": {"id": "obj-5", "maxclass": "comment", "text": "Outlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 140, 61, 22], "fontface": 1}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "1: 1 while the daemon answers", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 164, 197, 22]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "2: an error: its address and words", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 190, 228, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Arguments", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 216, 73, 22], "fontface": 1}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "1: port (default 9440)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 240, 154, 22]}},
			{"box": {"id": "obj-10", "maxclass": "comment", "text": "2: host (default 127.0.0.1)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 266, 185, 22]}},
			{"box": {"id": "obj-11", "maxclass": "comment", "text": "3: the port for replies (default 9441)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 292, 253, 22]}},
			{"box": {"id": "obj-12", "maxclass": "message", "text": "/daemon/panic", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 120, 98, 22]}},
			{"box": {"id": "obj-13", "maxclass": "message", "text": "/clarinet/braeth 1", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [140, 120, 129, 22]}},
			{"box": {"id": "obj-14", "maxclass": "comment", "text": "a slip: see the error", "numinlets": 1, "numoutlets": 0, "patching_rect": [290, 120, 148, 22]}},
			{"box": {"id": "obj-15", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 165, 440, 58]}},
			{"box": {"id": "obj-16", "maxclass": "toggle", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 245, 24, 24]}},
			{"box": {"id": "obj-17", "maxclass": "newobj", "text": "print refused", "numinlets": 1, "numoutlets": 0, "patching_rect": [340, 245, 98, 22]}},
			{"box": {"id": "obj-18", "maxclass": "comment", "text": "Start the daemon in a terminal with: pytimbre serve. If several of these are open, one holds the connection for all.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 290, 480, 36]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-12", 0], "destination": ["obj-15", 0]}},
			{"patchline": {"source": ["obj-13", 0], "destination": ["obj-15", 0]}},
			{"patchline": {"source": ["obj-15", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-15", 1], "destination": ["obj-17", 0]}}
		]
	}
}
