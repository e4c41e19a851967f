<?xml version="1.0" encoding="utf-8"?>
<PlantModel>
  <Equipment ID="tank" ComponentClass="Tank">
    <GenericAttributes>
      <GenericAttribute Name="TagNameAssignmentClass" Value="T-1"/>
      <GenericAttribute Name="CylinderLength" Value="6" Units="Metre"/>
    </GenericAttributes>
    <Nozzle ID="tank-out">
      <GenericAttributes><GenericAttribute Name="NominalDiameter" Value="9000" Units="Millimetre"/></GenericAttributes>
    </Nozzle>
    <Equipment ID="chamber" ComponentClass="Chamber">
      <GenericAttributes><GenericAttribute Name="InsideDiameter" Value="2400" Units="Millimetre"/></GenericAttributes>
    </Equipment>
  </Equipment>
  <Equipment ID="pump-a" TagName="P-1A" ComponentClass="CentrifugalPump"><Nozzle ID="a-in"/><Nozzle ID="a-out"/></Equipment>
  <Equipment ID="pump-b" TagName="P-1B" ComponentClass="CentrifugalPump"><Nozzle ID="b-in"/></Equipment>
  <PipingNetworkSystem ID="suction" TagName="L-1">
    <PipingNetworkSegment ID="s1">
      <PipingComponent ID="valve" TagName="HV-1"/><PipingComponent ID="tee"/>
      <Connection FromID="tank-out" ToID="tee"/>
    </PipingNetworkSegment>
    <PipingNetworkSegment ID="s2"><Connection FromID="tee" ToID="a-in"/></PipingNetworkSegment>
    <PipingNetworkSegment ID="s3"><Connection FromID="tee" ToID="b-in"/></PipingNetworkSegment>
  </PipingNetworkSystem>
  <PipingNetworkSystem ID="discharge" TagName="L-2">
    <PipingNetworkSegment ID="s4"><Connection FromID="a-out"/></PipingNetworkSegment>
  </PipingNetworkSystem>
  <ShapeCatalogue><Equipment ID="symbol" ComponentClass="Tank"/></ShapeCatalogue>
</PlantModel>
