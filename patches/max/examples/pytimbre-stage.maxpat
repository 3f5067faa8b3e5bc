{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 960, 620],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "stage", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 15, 114, 51], "fontsize": 28, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [490, 15, 440, 58]}},
			{"box": {"id": "obj-3", "maxclass": "bpatcher", "name": "pt.panel.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 90, 440, 210]}},
			{"box": {"id": "obj-4", "maxclass": "bpatcher", "name": "pt.wind.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 90, 440, 210]}},
			{"box": {"id": "obj-5", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["clarinet"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [20, 315, 300, 98]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "Plug in your controller and blow: the daemon finds it, and its breath, by itself. The Esc key is a panic button too.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 430, 420, 36]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "loadbang", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 315, 67, 22]}},
			{"box": {"id": "obj-8", "maxclass": "message", "text": "subscribe load rate 2, subscribe dropouts, subscribe midi", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 345, 371, 22]}},
			{"box": {"id": "obj-9", "maxclass": "newobj", "text": "pt.object daemon", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 420, 117, 22]}},
			{"box": {"id": "obj-10", "maxclass": "newobj", "text": "route load dropouts midi", "numinlets": 4, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [490, 452, 166, 22]}},
			{"box": {"id": "obj-11", "maxclass": "flonum", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [490, 492, 55, 22]}},
			{"box": {"id": "obj-12", "maxclass": "comment", "text": "load", "numinlets": 1, "numoutlets": 0, "patching_rect": [490, 520, 42, 22]}},
			{"box": {"id": "obj-13", "maxclass": "number", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [560, 492, 50, 22]}},
			{"box": {"id": "obj-14", "maxclass": "comment", "text": "dropouts", "numinlets": 1, "numoutlets": 0, "patching_rect": [560, 520, 67, 22]}},
			{"box": {"id": "obj-15", "maxclass": "newobj", "text": "prepend set", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [650, 492, 86, 22]}},
			{"box": {"id": "obj-16", "maxclass": "comment", "text": "the MIDI ports that are heard", "numinlets": 1, "numoutlets": 0, "patching_rect": [650, 522, 197, 22]}},
			{"box": {"id": "obj-17", "maxclass": "newobj", "text": "key", "numinlets": 0, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [880, 315, 56, 22]}},
			{"box": {"id": "obj-18", "maxclass": "newobj", "text": "select 27", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [880, 345, 73, 22]}},
			{"box": {"id": "obj-19", "maxclass": "message", "text": "panic", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [880, 377, 49, 22]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
			{"patchline": {"source": ["obj-9", 0], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 0], "destination": ["obj-11", 0]}},
			{"patchline": {"source": ["obj-10", 1], "destination": ["obj-13", 0]}},
			{"patchline": {"source": ["obj-10", 2], "destination": ["obj-15", 0]}},
			{"patchline": {"source": ["obj-15", 0], "destination": ["obj-16", 0]}},
			{"patchline": {"source": ["obj-17", 0], "destination": ["obj-18", 0]}},
			{"patchline": {"source": ["obj-18", 0], "destination": ["obj-19", 0]}},
			{"patchline": {"source": ["obj-19", 0], "destination": ["obj-9", 0]}}
		]
	}
}
