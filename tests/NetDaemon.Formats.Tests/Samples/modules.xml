<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="A"><coordinates><x>12.0</x><y>34.0</y></coordinates></node>
   <node id="B"><coordinates><x>56.0</x><y>78.0</y></coordinates></node>
   <node id="C"/>
  </nodes>
  <links>
   <link id="fwd"><source>A</source><target>B</target><setupCost>7.0</setupCost><additionalModules>
    <addModule><capacity>160.0</capacity><cost>10.0</cost></addModule>
    <addModule><capacity>640.0</capacity><cost>22.0</cost></addModule></additionalModules></link>
   <link id="bwd"><source>B</source><target>A</target>
    <preInstalledModule><capacity>100.0</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>160.0</capacity><cost>10.0</cost></addModule></additionalModules></link>
   <link id="bare"><source>B</source><target>C</target><routingCost>3.0</routingCost></link>
  </links>
 </networkStructure>
 <demands><demand id="D1"><source>A</source><target>C</target><demandValue>5.0</demandValue></demand></demands>
</network>
