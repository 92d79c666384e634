<?xml version="1.0" encoding="UTF-8"?>
<report>
  <information>
    <software name="SCRAM" version="0.16.2" contacts="https://scram-pra.org"/>
    <time>2026-12-21T05:20:07</time>
    <performance>
      <calculation-time name="NO-COOLING">
        <products>0.000183632</products>
        <probability>3.314e-06</probability>
        <importance>8.833e-06</importance>
      </calculation-time>
    </performance>
    <calculated-quantity name="Minimal Cut Sets">
      <calculation-method name="MOCUS">
        <limits>
          <product-order>20</product-order>
        </limits>
      </calculation-method>
    </calculated-quantity>
    <calculated-quantity name="Probability Analysis" definition="Quantitative analysis of failure probability or unavailability" approximation="rare-event">
      <calculation-method name="Rare-Event Approximation">
        <limits>
          <mission-time>8760</mission-time>
        </limits>
      </calculation-method>
    </calculated-quantity>
    <calculated-quantity name="Importance Analysis" definition="Quantitative analysis of contributions and importance factors of events."/>
    <model-features>
      <gates>6</gates>
      <basic-events>8</basic-events>
      <fault-trees>1</fault-trees>
    </model-features>
  </information>
  <results>
    <sum-of-products name="NO-COOLING" basic-events="8" products="7" probability="0.0035" distribution="1 6">
      <product order="2" probability="0.0016" contribution="0.457143">
        <basic-event name="GRID"/>
        <basic-event name="DIESEL"/>
      </product>
      <product order="2" probability="0.0006" contribution="0.171429">
        <basic-event name="GRID"/>
        <basic-event name="PUMP-B"/>
      </product>
      <product order="2" probability="0.0009" contribution="0.257143">
        <basic-event name="PUMP-A"/>
        <basic-event name="PUMP-B"/>
      </product>
      <product order="2" probability="0.0001" contribution="0.0285714">
        <basic-event name="SENSOR-1"/>
        <basic-event name="SENSOR-2"/>
      </product>
      <product order="2" probability="0.0001" contribution="0.0285714">
        <basic-event name="SENSOR-1"/>
        <basic-event name="SENSOR-3"/>
      </product>
      <product order="2" probability="0.0001" contribution="0.0285714">
        <basic-event name="SENSOR-2"/>
        <basic-event name="SENSOR-3"/>
      </product>
      <product order="1" probability="0.0001" contribution="0.0285714">
        <basic-event name="TANK"/>
      </product>
    </sum-of-products>
    <importance name="NO-COOLING" basic-events="8">
      <basic-event name="TANK" occurrence="1" probability="0.0001" MIF="0.9966" CIF="0.0284743" DIF="0.0285714" RAW="285.714" RRW="1.02931"/>
      <basic-event name="PUMP-A" occurrence="1" probability="0.03" MIF="0.03" CIF="0.257143" DIF="0.279429" RAW="9.31429" RRW="1.34615"/>
      <basic-event name="GRID" occurrence="2" probability="0.02" MIF="0.11" CIF="0.628571" DIF="0.636" RAW="31.8" RRW="2.69231"/>
      <basic-event name="PUMP-B" occurrence="2" probability="0.03" MIF="0.05" CIF="0.428571" DIF="0.445714" RAW="14.8571" RRW="1.75"/>
      <basic-event name="DIESEL" occurrence="1" probability="0.08" MIF="0.02" CIF="0.457143" DIF="0.500571" RAW="6.25714" RRW="1.84211"/>
      <basic-event name="SENSOR-1" occurrence="2" probability="0.01" MIF="0.02" CIF="0.0571429" DIF="0.0665714" RAW="6.65714" RRW="1.06061"/>
      <basic-event name="SENSOR-2" occurrence="2" probability="0.01" MIF="0.02" CIF="0.0571429" DIF="0.0665714" RAW="6.65714" RRW="1.06061"/>
      <basic-event name="SENSOR-3" occurrence="2" probability="0.01" MIF="0.02" CIF="0.0571429" DIF="0.0665714" RAW="6.65714" RRW="1.06061"/>
    </importance>
  </results>
</report>
