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
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "pt.meters", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 121, 36], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "comment", "text": "Level, brightness and pitch of any source, as a bpatcher.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 50, 371, 22]}},
			{"box": {"id": "obj-3", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [530, 15, 440, 58]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "Inlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 90, 55, 22], "fontface": 1}},
			{"box": {"id": "obj-5", "maxclass": "comment", "text": "none", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 114, 42, 22]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "Outlets", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 140, 61, 22], "fontface": 1}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "none", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 164, 42, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Arguments", "numinlets": 1, "numoutlets": 0, "patching_rect": [530, 190, 73, 22], "fontface": 1}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "1: the source: clarinet, input, tap, or a further one such as input2", "numinlets": 1, "numoutlets": 0, "patching_rect": [540, 214, 400, 36]}},
			{"box": {"id": "obj-10", "maxclass": "toggle", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 110, 24, 24]}},
			{"box": {"id": "obj-11", "maxclass": "newobj", "text": "loadmess 1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [60, 110, 80, 22]}},
			{"box": {"id": "obj-12", "maxclass": "newobj", "text": "metro 700", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 142, 73, 22]}},
			{"box": {"id": "obj-13", "maxclass": "newobj", "text": "counter 0 7", "numinlets": 5, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [20, 172, 86, 22]}},
			{"box": {"id": "obj-14", "maxclass": "newobj", "text": "zl.lookup 57 62 64 65 69 67 64 62", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 202, 222, 22]}},
			{"box": {"id": "obj-15", "maxclass": "newobj", "text": "makenote 90 640", "numinlets": 3, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 232, 111, 22]}},
			{"box": {"id": "obj-16", "maxclass": "newobj", "text": "pack 0 0", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 262, 67, 22]}},
			{"box": {"id": "obj-17", "maxclass": "newobj", "text": "pt.sampler~", "numinlets": 1, "numoutlets": 1, "outlettype": ["signal"], "patching_rect": [20, 294, 86, 22]}},
			{"box": {"id": "obj-18", "maxclass": "newobj", "text": "loadmess startwindow", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [380, 498, 142, 22]}},
			{"box": {"id": "obj-19", "maxclass": "newobj", "text": "dac~", "numinlets": 2, "numoutlets": 0, "patching_rect": [380, 526, 42, 22]}},
			{"box": {"id": "obj-20", "maxclass": "newobj", "text": "pt.tap~ 7", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 360, 73, 22]}},
			{"box": {"id": "obj-21", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["tap7"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [20, 400, 300, 98]}},
			{"box": {"id": "obj-22", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["input"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [530, 400, 300, 98]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 0], "destination": ["obj-12", 0]}},
			{"patchline": {"source": ["obj-12", 0], "destination": ["obj-13", 0]}},
			{"patchline": {"source": ["obj-13", 0], "destination": ["obj-14", 0]}},
			{"patchline": {"source": ["obj-14", 0], "destination": ["obj-15", 0]}},
			{"patchline": {"source": ["obj-15", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-15", 1], "destination": ["obj-16", 1]}},
			{"patchline": {"source": ["obj-16", 0], "destination": ["obj-17", 0]}},
			{"patchline": {"source": ["obj-18", 0], "destination": ["obj-19", 0]}},
			{"patchline": {"source": ["obj-17", 0], "destination": ["obj-20", 0]}}
		]
	}
}
