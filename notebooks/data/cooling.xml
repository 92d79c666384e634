<?xml version="1.0"?>
<!-- The emergency cooling of a made-up plant. The probabilities are made up too. -->
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="NO-COOLING">
      <or>
        <basic-event name="TANK"/>
        <gate name="NO-FLOW"/>
        <gate name="NO-SIGNAL"/>
      </or>
    </define-gate>
    <define-gate name="NO-FLOW">
      <and>
        <gate name="TRAIN-A"/>
        <gate name="TRAIN-B"/>
      </and>
    </define-gate>
    <define-gate name="TRAIN-A">
      <or>
        <basic-event name="PUMP-A"/>
        <basic-event name="GRID"/>
      </or>
    </define-gate>
    <define-gate name="TRAIN-B">
      <or>
        <basic-event name="PUMP-B"/>
        <gate name="NO-POWER"/>
      </or>
    </define-gate>
    <define-gate name="NO-POWER">
      <and>
        <basic-event name="GRID"/>
        <basic-event name="DIESEL"/>
      </and>
    </define-gate>
    <define-gate name="NO-SIGNAL">
      <atleast min="2">
        <basic-event name="SENSOR-1"/>
        <basic-event name="SENSOR-2"/>
        <basic-event name="SENSOR-3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="TANK"><float value="0.0001"/></define-basic-event>
    <define-basic-event name="PUMP-A"><float value="0.03"/></define-basic-event>
    <define-basic-event name="PUMP-B"><float value="0.03"/></define-basic-event>
    <define-basic-event name="GRID"><float value="0.02"/></define-basic-event>
    <define-basic-event name="DIESEL"><float value="0.08"/></define-basic-event>
    <define-basic-event name="SENSOR-1"><float value="0.01"/></define-basic-event>
    <define-basic-event name="SENSOR-2"><float value="0.01"/></define-basic-event>
    <define-basic-event name="SENSOR-3"><float value="0.01"/></define-basic-event>
  </model-data>
</opsa-mef>
