{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 1080, 440],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "message", "text": "/daemon/panic", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 120, 95, 22]}},
			{"box": {"id": "obj-2", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 190, 440, 58]}},
			{"box": {"id": "obj-3", "maxclass": "toggle", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 270, 22, 22]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "the daemon is there", "numinlets": 1, "numoutlets": 0, "patching_rect": [46, 271, 124, 20]}},
			{"box": {"id": "obj-5", "maxclass": "message", "text": "/clarinet/braeth 1", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [140, 150, 106, 22]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "a mistake: see the error", "numinlets": 1, "numoutlets": 0, "patching_rect": [255, 151, 150, 20]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "print refused", "numinlets": 1, "numoutlets": 0, "patching_rect": [400, 270, 83, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "The light turns green when the daemon answers, or amber if the daemon has no audio device. While the light is off, the panel says how to start the daemon.", "numinlets": 1, "numoutlets": 0, "linecount": 2, "patching_rect": [20, 320, 520, 34]}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "All open copies of pt.connect share one connection, so Max talks to one daemon at a time.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 370, 520, 34], "linecount": 2}},
			{"box": {"id": "reference-0", "varname": "reference-0", "maxclass": "comment", "text": "pt.connect", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 15, 570, 29], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "reference-1", "varname": "reference-1", "maxclass": "comment", "text": "The connection that every other pt. object uses. You can start the daemon before or after the patch. The patch sends its settings whenever the daemon starts. Errors are shown under the light.", "linecount": 3, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 48, 570, 48]}},
			{"box": {"id": "reference-2", "varname": "reference-2", "maxclass": "comment", "text": "INLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 90, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-3", "varname": "reference-3", "maxclass": "comment", "text": "1: any OSC message, as its address and arguments", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 110, 440, 20]}},
			{"box": {"id": "reference-4", "varname": "reference-4", "maxclass": "comment", "text": "OUTLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 140, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-5", "varname": "reference-5", "maxclass": "comment", "text": "1: 1 while the daemon answers, otherwise 0", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 160, 440, 20]}},
			{"box": {"id": "reference-6", "varname": "reference-6", "maxclass": "comment", "text": "2: an error: its address and its text", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 180, 440, 20]}},
			{"box": {"id": "reference-7", "varname": "reference-7", "maxclass": "comment", "text": "ARGUMENTS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 210, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-8", "varname": "reference-8", "maxclass": "comment", "text": "1: port (default 9440)", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 230, 440, 20]}},
			{"box": {"id": "reference-9", "varname": "reference-9", "maxclass": "comment", "text": "2: host (default 127.0.0.1)", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 250, 440, 20]}},
			{"box": {"id": "reference-10", "varname": "reference-10", "maxclass": "comment", "text": "3: the port for replies (default 9441)", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 270, 440, 20]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-2", 0], "midpoints": [149.5, 186, 29.5, 186]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-7", 0], "midpoints": [450.5, 266, 409.5, 266]}}
		]
	}
}
