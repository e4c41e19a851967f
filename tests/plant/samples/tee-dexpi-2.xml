<?xml version="1.0" encoding="utf-8"?>
<Model name="tee">
  <Object type="Core/EngineeringModel"><Components property="ConceptualModel">
    <Object id="plant" type="Plant/PlantModel">
      <Components property="TaggedPlantItems">
        <Object id="tank" type="Plant/ProcessEquipment.Tank">
          <Data property="TagName"><String>T-1</String></Data>
          <Data property="CylinderLength"><AggregatedDataValue type="Core/PhysicalQuantities.PhysicalQuantity">
            <Data property="Unit"><DataReference data="Core/PhysicalQuantities.LengthUnit.Metre"/></Data>
            <Data property="Value"><Double>6.0</Double></Data>
          </AggregatedDataValue></Data>
          <Components property="Nozzles"><Object id="tank-out" type="Plant/ProcessEquipment.Nozzle"/></Components>
          <Components property="Chambers"><Object id="chamber" type="Plant/ProcessEquipment.Chamber">
            <Data property="Height"><Undefined/></Data>
            <Data property="InsideDiameter"><AggregatedDataValue type="Core/PhysicalQuantities.PhysicalQuantity">
              <Data property="Value"><Double>2400.0</Double></Data>
              <Data property="Unit"><DataReference data="Core/PhysicalQuantities.LengthUnit.Millimetre"/></Data>
            </AggregatedDataValue></Data>
          </Object></Components>
        </Object>
        <Object id="pump-a" type="Plant/ProcessEquipment.CentrifugalPump">
          <Data property="TagName"><String>P-1A</String></Data>
          <Components property="Nozzles">
            <Object id="a-in" type="Plant/ProcessEquipment.Nozzle"/>
            <Object id="a-out" type="Plant/ProcessEquipment.Nozzle"/>
          </Components>
        </Object>
        <Object id="pump-b" type="Plant/ProcessEquipment.CentrifugalPump">
          <Data property="TagNamePrefix"><String>P-</String></Data>
          <Data property="TagNameSequenceNumber"><String>1</String></Data>
          <Data property="TagNameSuffix"><String>B</String></Data>
          <Components property="Nozzles"><Object id="b-in" type="Plant/ProcessEquipment.Nozzle"/></Components>
        </Object>
      </Components>
      <Components property="PipingNetworkSystems">
        <Object type="Plant/Piping.PipingNetworkSystem">
          <Data property="LineNumber"><String>L-1</String></Data>
          <Components property="Segments">
            <Object type="Plant/Piping.PipingNetworkSegment">
              <Components property="Items">
                <Object id="valve" type="Plant/Piping.GateValve"/>
                <Object id="tee" type="Plant/Piping.PipeTee">
                  <Components property="Nodes"><Object id="branch" type="Plant/Piping.PipingNode"/></Components>
                </Object>
              </Components>
              <References property="SourceItem" objects="#tank-out"/><References property="TargetItem" objects="#tee"/>
            </Object>
            <Object type="Plant/Piping.PipingNetworkSegment">
              <Components property="Connections"><Object type="Plant/Piping.Pipe">
                <References property="SourceItem" objects="#tee"/><References property="TargetItem" objects="#a-in"/>
              </Object></Components>
            </Object>
            <Object type="Plant/Piping.PipingNetworkSegment">
              <Components property="Items"><Object id="leaves" type="Plant/Piping.FlowOutPipeOffPageConnector">
                <Components property="ConnectorReference"><Object type="Plant/Piping.PipeOffPageConnectorObjectReference">
                  <References property="ReferencedConnector" objects="#returns"/>
                </Object></Components>
              </Object></Components>
              <References property="SourceNode" objects="#branch"/><References property="TargetItem" objects="#leaves"/>
            </Object>
            <Object type="Plant/Piping.PipingNetworkSegment">
              <Components property="Items"><Object id="returns" type="Plant/Piping.FlowInPipeOffPageConnector"/></Components>
              <References property="SourceItem" objects="#returns"/><References property="TargetItem" objects="#b-in"/>
            </Object>
          </Components>
        </Object>
        <Object type="Plant/Piping.PipingNetworkSystem">
          <Data property="LineNumber"><String>L-2</String></Data>
          <Components property="Segments">
            <Object type="Plant/Piping.PipingNetworkSegment"><References property="SourceItem" objects="#a-out"/></Object>
          </Components>
        </Object>
      </Components>
    </Object>
  </Components></Object>
</Model>
