<?xml version="1.0" encoding="utf-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <networkStructure>
    <nodes coordinatesType="geographical">
      <node id="Tórshavn"><coordinates><x>-6.77</x><y>62.01</y></coordinates></node>
      <node id="Lerwick"><coordinates><x>-1.15</x><y>60.15</y></coordinates></node>
      <node id="Bergen"><coordinates><x>5.32</x><y>60.39</y></coordinates></node>
      <node id="Höfn"><coordinates><x>-15.21</x><y>64.25</y></coordinates></node>
    </nodes>
    <links>
      <link id="L0"><source>Tórshavn</source><target>Lerwick</target><routingCost>10</routingCost></link>
      <link id="L1"><source>Lerwick</source><target>Bergen</target><routingCost>20</routingCost></link>
      <link id="L2"><source>Bergen</source><target>Höfn</target><routingCost>30</routingCost></link>
      <link id="L3"><source>Höfn</source><target>Tórshavn</target><routingCost>40</routingCost></link>
    </links>
  </networkStructure>
</network>
