{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 990, 560],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "pt.panel", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 111, 36], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "comment", "text": "A performer's panel for one voice, as a bpatcher. Pick a preset number and press save: that number, or that MIDI program, then brings every setting back. Raise the volume to hear voice 15.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 50, 480, 50]}},
			{"box": {"id": "obj-3", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [530, 15, 440, 58]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "Inlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 90, 55, 22], "fontface": 1}},
			{"box": {"id": "obj-5", "maxclass": "comment", "text": "1: the same as pt.clarinet", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 114, 179, 22]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "Outlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 140, 61, 22], "fontface": 1}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "1: whatever was subscribed to", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 164, 197, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Arguments", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 190, 73, 22], "fontface": 1}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "1: the voice, 1 to 16 (default 1)", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 214, 222, 22]}},
			{"box": {"id": "obj-10", "maxclass": "toggle", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 110, 24, 24]}},
			{"box": {"id": "obj-11", "maxclass": "newobj", "text": "loadmess 1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [60, 110, 80, 22]}},
			{"box": {"id": "obj-12", "maxclass": "newobj", "text": "metro 700", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 142, 73, 22]}},
			{"box": {"id": "obj-13", "maxclass": "newobj", "text": "counter 0 7", "numinlets": 5, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [20, 172, 86, 22]}},
			{"box": {"id": "obj-14", "maxclass": "newobj", "text": "zl.lookup 57 62 64 65 69 67 64 62", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 202, 222, 22]}},
			{"box": {"id": "obj-15", "maxclass": "newobj", "text": "makenote 90 640", "numinlets": 3, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 232, 111, 22]}},
			{"box": {"id": "obj-16", "maxclass": "newobj", "text": "pack 0 0", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 262, 67, 22]}},
			{"box": {"id": "obj-17", "maxclass": "slider", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [280, 110, 140, 20], "floatoutput": 1, "size": 1.0}},
			{"box": {"id": "obj-18", "maxclass": "comment", "text": "volume", "numinlets": 1, "numoutlets": 0, "patching_rect": [425, 110, 55, 22]}},
			{"box": {"id": "obj-19", "maxclass": "newobj", "text": "loadmess 0.", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [370, 142, 86, 22]}},
			{"box": {"id": "obj-20", "maxclass": "newobj", "text": "prepend gain", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [280, 174, 92, 22]}},
			{"box": {"id": "obj-21", "maxclass": "bpatcher", "name": "pt.panel.maxpat", "args": [15], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 300, 440, 210]}},
			{"box": {"id": "obj-22", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["clarinet15"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [530, 400, 300, 98]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 0], "destination": ["obj-12", 0]}},
			{"patchline": {"source": ["obj-12", 0], "destination": ["obj-13", 0]}},
			{"patchline": {"source": ["obj-13", 0], "destination": ["obj-14", 0]}},
			{"patchline": {"source": ["obj-14", 0], "destination": ["obj-15", 0]}},
			{"patchline": {"source": ["obj-15", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-15", 1], "destination": ["obj-16", 1]}},
			{"patchline": {"source": ["obj-19", 0], "destination": ["obj-20", 0]}},
			{"patchline": {"source": ["obj-17", 0], "destination": ["obj-20", 0]}},
			{"patchline": {"source": ["obj-16", 0], "destination": ["obj-21", 0]}},
			{"patchline": {"source": ["obj-20", 0], "destination": ["obj-21", 0]}}
		]
	}
}
