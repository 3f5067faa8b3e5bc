{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 568, 200],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "comment": "", "index": 1, "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [67, 8, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "route set", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [51, 47, 62, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "zl.join @zlmaxsize 2048", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [8, 78, 149, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "zl.rot 1 @zlmaxsize 2048", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [8, 109, 149, 22]}},
			{"box": {"id": "obj-5", "maxclass": "outlet", "comment": "", "index": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [67, 140, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "loadmess #1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [111, 12, 80, 22]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "select 0", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [121, 47, 59, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Like prepend, which stops at 256 items: a word before a long list. The word is the argument, or what follows set.", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [198, 8, 360, 34]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 1]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 1], "destination": ["obj-3", 1]}}
		]
	}
}
