{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 990, 440],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "pt.object", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 121, 36], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "comment", "text": "Any object of the daemon, by the names in the OSC reference. The other pt. objects are made of it.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 50, 480, 36]}},
			{"box": {"id": "obj-3", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [530, 15, 440, 58]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "Inlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 90, 55, 22], "fontface": 1}},
			{"box": {"id": "obj-5", "maxclass": "comment", "text": "1: a member and its arguments. Settings are kept, and sent again after a restart", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 114, 400, 36]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "subscribe MEMBER OPTIONS: have its values sent", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 154, 303, 22]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "mirror MEMBER: the same for a setting, which is also kept as the daemon has it", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 180, 400, 36]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Outlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 220, 61, 22], "fontface": 1}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "1: a member and its values", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 244, 179, 22]}},
			{"box": {"id": "obj-10", "maxclass": "comment", "text": "Arguments", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 270, 73, 22], "fontface": 1}},
			{"box": {"id": "obj-11", "maxclass": "comment", "text": "1: daemon, clarinet, input, tap or follower", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 294, 284, 22]}},
			{"box": {"id": "obj-12", "maxclass": "comment", "text": "2: its number (default 1)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 320, 173, 22]}},
			{"box": {"id": "obj-13", "maxclass": "comment", "text": "3: added to the number (default 0)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 346, 228, 22]}},
			{"box": {"id": "obj-14", "maxclass": "newobj", "text": "loadmess subscribe load rate 4", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 110, 204, 22]}},
			{"box": {"id": "obj-15", "maxclass": "message", "text": "library curve", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [240, 110, 98, 22]}},
			{"box": {"id": "obj-16", "maxclass": "newobj", "text": "pt.object daemon", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 160, 117, 22]}},
			{"box": {"id": "obj-17", "maxclass": "newobj", "text": "route load entry", "numinlets": 3, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [20, 192, 117, 22]}},
			{"box": {"id": "obj-18", "maxclass": "flonum", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 224, 55, 22]}},
			{"box": {"id": "obj-19", "maxclass": "newobj", "text": "print library", "numinlets": 1, "numoutlets": 0, "patching_rect": [120, 224, 98, 22]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-14", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-16", 0], "destination": ["obj-17", 0]}},
			{"patchline": {"source": ["obj-17", 0], "destination": ["obj-18", 0]}},
			{"patchline": {"source": ["obj-15", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-17", 1], "destination": ["obj-19", 0]}}
		]
	}
}
