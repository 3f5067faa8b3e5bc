{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 1080, 620],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "bpatcher", "name": "pt.connect.maxpat", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [620, 15, 440, 58]}},
			{"box": {"id": "obj-2", "maxclass": "bpatcher", "name": "pt.panel.maxpat", "args": ["help-panel"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 110, 440, 210]}},
			{"box": {"id": "obj-3", "maxclass": "bpatcher", "name": "pt.meters.maxpat", "args": ["help-panel"], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 0, "numoutlets": 0, "patching_rect": [20, 340, 300, 98]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "Click a key, and switch off play to end the note. To store the settings, choose a preset number and press save. That number, or that MIDI program, recalls them. This panel uses a name to get a free voice.", "numinlets": 1, "numoutlets": 0, "linecount": 3, "patching_rect": [20, 455, 520, 48]}},
			{"box": {"id": "obj-5", "maxclass": "comment", "text": "Life sets how much the tone varies by itself, and keys sets the knock of the pads. Target holds a brightness, and shows if that is out of reach. With a curve, each note takes the shape of the curve's next note.", "numinlets": 1, "numoutlets": 0, "linecount": 3, "patching_rect": [20, 510, 520, 48]}},
			{"box": {"id": "obj-6", "maxclass": "comment", "text": "The voice follows the leader whenever the leader is louder than the gate. If you choose input, wear headphones. Panic switches input off. The choice of input is not saved with the patch.", "numinlets": 1, "numoutlets": 0, "linecount": 3, "patching_rect": [20, 565, 520, 48]}},
			{"box": {"id": "reference-0", "varname": "reference-0", "maxclass": "comment", "text": "pt.panel", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 15, 570, 29], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "reference-1", "varname": "reference-1", "maxclass": "comment", "text": "A performer's panel for one voice. Its sliders also show what a wind controller does, and bass makes the voice a bass clarinet. The settings are saved with the patch, but a microphone is not saved as the leader.", "linecount": 3, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 48, 570, 48]}},
			{"box": {"id": "reference-2", "varname": "reference-2", "maxclass": "comment", "text": "INLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 90, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-3", "varname": "reference-3", "maxclass": "comment", "text": "1: the same notes and messages as pt.clarinet, and those below", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 110, 440, 20]}},
			{"box": {"id": "reference-4", "varname": "reference-4", "maxclass": "comment", "text": "MESSAGES", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 140, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-5", "varname": "reference-5", "maxclass": "comment", "text": "preset NAME: recall a preset. A number means the preset whose name starts with it", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 160, 440, 34]}},
			{"box": {"id": "reference-6", "varname": "reference-6", "maxclass": "comment", "text": "save_preset NAME: save every voice and follower as a preset", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 194, 440, 20]}},
			{"box": {"id": "reference-7", "varname": "reference-7", "maxclass": "comment", "text": "panic: silence everything, as PANIC does", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 214, 440, 20]}},
			{"box": {"id": "reference-8", "varname": "reference-8", "maxclass": "comment", "text": "OUTLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 244, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-9", "varname": "reference-9", "maxclass": "comment", "text": "1: the panel's settings as they change, the values that you subscribed to, and panic at any panic", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 264, 440, 34]}},
			{"box": {"id": "reference-10", "varname": "reference-10", "maxclass": "comment", "text": "ARGUMENTS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 308, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-11", "varname": "reference-11", "maxclass": "comment", "text": "1: the voice, 1 to 16 (default 1), or a name to get a free one", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 328, 440, 20]}}
		],
		"lines": []
	}
}
