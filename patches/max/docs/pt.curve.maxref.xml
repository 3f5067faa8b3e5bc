<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.curve" module="pytimbre" category="pytimbre">
  <digest>A follower's curve</digest>
  <description>The curve that a follower plays. Pick one from the library, load a recording, record the input, or draw. A recording keeps its notes when you draw over it. All of it is saved with the patch.</description>
  <inletlist>
    <inlet id="0">
      <digest>messages, and every other follower setting</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>what the follower sends</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the follower, 1 to 8 (default 1), or a name for a free one</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="curve">
      <digest>curve NAME: from the library, or a file's path from the patch's folder</digest>
    </method>
    <method name="undo">
      <digest>undo: take back the last stroke or load</digest>
    </method>
    <method name="keep">
      <digest>keep: write the curve beside the patch, so that the folder plays anywhere. It may be given a name</digest>
    </method>
    <method name="save">
      <digest>save NAME: write the curve into the library</digest>
    </method>
  </methodlist>
</c74object>
