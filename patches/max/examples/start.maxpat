{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 960, 560],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "comment", "text": "pytimbre", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 15, 156, 51], "fontsize": 28, "fontface": 1}},
			{"box": {"id": "obj-2", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [490, 15, 440, 58]}},
			{"box": {"id": "obj-3", "maxclass": "comment", "text": "1. In a terminal, run pytimbre serve. The light turns green.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 85, 390, 22]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "2. Press a key, and move breath and lip.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 110, 266, 22]}},
			{"box": {"id": "obj-5", "maxclass": "bpatcher", "name": "pt.panel.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 140, 440, 210]}},
			{"box": {"id": "obj-6", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["clarinet"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [20, 365, 300, 98]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "The clarinet sounds from the daemon. It needs no audio in Max.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 475, 402, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "3. Go on to an example:", "numinlets": 1, "numoutlets": 0, "patching_rect": [490, 90, 160, 22]}},
			{"box": {"id": "obj-9", "maxclass": "message", "text": "load pytimbre-stage.maxpat", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 120, 179, 22]}},
			{"box": {"id": "obj-10", "maxclass": "comment", "text": "for a wind player", "numinlets": 1, "numoutlets": 0, "patching_rect": [725, 120, 123, 22]}},
			{"box": {"id": "obj-11", "maxclass": "message", "text": "load pytimbre-composer.maxpat", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 150, 197, 22]}},
			{"box": {"id": "obj-12", "maxclass": "comment", "text": "a player's brightness on a sampler", "numinlets": 1, "numoutlets": 0, "patching_rect": [725, 150, 228, 22]}},
			{"box": {"id": "obj-13", "maxclass": "message", "text": "load pytimbre-installation.maxpat", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 180, 222, 22]}},
			{"box": {"id": "obj-14", "maxclass": "comment", "text": "a microphone as streams", "numinlets": 1, "numoutlets": 0, "patching_rect": [725, 180, 160, 22]}},
			{"box": {"id": "obj-15", "maxclass": "comment", "text": "or to an object's help:", "numinlets": 1, "numoutlets": 0, "patching_rect": [600, 225, 160, 22]}},
			{"box": {"id": "obj-16", "maxclass": "umenu", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [600, 255, 110, 22], "items": ["pt.connect", ",", "pt.clarinet", ",", "pt.panel", ",", "pt.wind", ",", "pt.meters", ",", "pt.listen", ",", "pt.notes", ",", "pt.tap~", ",", "pt.follower~", ",", "pt.curve", ",", "pt.sampler~", ",", "pt.lowpass~", ",", "pt.object"]}},
			{"box": {"id": "obj-17", "maxclass": "newobj", "text": "prepend help", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [600, 287, 92, 22]}},
			{"box": {"id": "obj-18", "maxclass": "newobj", "text": "pcontrol", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [490, 340, 67, 22]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-9", 0], "destination": ["obj-18", 0]}},
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-18", 0]}},
			{"patchline": {"source": ["obj-13", 0], "destination": ["obj-18", 0]}},
			{"patchline": {"source": ["obj-16", 1], "destination": ["obj-17", 0]}},
			{"patchline": {"source": ["obj-17", 0], "destination": ["obj-18", 0]}}
		]
	}
}
