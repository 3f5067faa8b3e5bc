<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.wind" module="pytimbre" category="pytimbre">
  <digest>A voice's wind-controller mapping</digest>
  <description>How a wind controller plays a voice. The daemon hears MIDI ports by itself. The mapping is saved with the patch.</description>
  <inletlist>
    <inlet id="0">
      <digest>a MIDI message (status, data, data), or any setting</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>the mapping settings as they change</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the voice, 1 to 16 (default 1), or a name for a free one</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="profile">
      <digest>profile NAME: a controller's profile, such as wx5</digest>
    </method>
    <method name="channel">
      <digest>channel all: hear every MIDI channel. A voice hears the channel of its own number at first</digest>
    </method>
    <method name="passing_time">
      <digest>passing_time SECONDS: skip slurred notes shorter than this</digest>
    </method>
  </methodlist>
</c74object>
