# Two identical C3MR trains on a fenced site. The trains' sizes, costs and fire hazards are those of c3mr.yaml.
# All else is assumed for illustration: the site, weights, blast masses, clearances and spacing.
format: 1
name: lng-site
currency: USD

structure: {floors: 5, floor_height: 8, min_gap: 2, edge_margin: 1.5, max_length: 60, max_width: 36, max_weight: 2500000}
modules:
  B-c3-compression: {same_as: A-c3-compression}
  B-precooling: {same_as: A-precooling}
  B-mr-mche: {same_as: A-mr-mche}
  heater: {structure: {floors: 1, floor_height: 20}}
  control: {structure: {floors: 1}}
prices: {land: 5000, floor_area: 1000, open_land: 200, hook_up: 25000}

site:
  module_gap: 9
  boundary: [[0, 0], [560, 0], [560, 260], [380, 260], [380, 400], [60, 400], [0, 320]]
  setback: 15
  wind_from: 270
  fence_overpressure: 14
  features:
    - {id: main-road, type: road, x: 0, y: 196, length: 560, width: 8, clearance: 3, crossable: true}
    - {id: jetty-road, type: road, x: 416, y: 0, length: 8, width: 196, clearance: 3, crossable: true}
    - {id: feed-gas, type: tie-in, x: 200, y: 395}
    - {id: lng-tank, type: tank, x: 455, y: 60, length: 80, width: 80, height: 40, clearance: 20, cost: 90000000}
    - {id: propane-sphere, type: tank, x: 330, y: 40, length: 16, width: 16, height: 18, clearance: 15, cost: 3000000, exposure_radius: 60, damage_factor: 0.8}
    - {id: offices, type: building, x: 25, y: 150, length: 40, width: 20, height: 8, clearance: 10, cost: 4000000, max_overpressure: 7}

risk:
  plateau: 5
  protection:
    - {name: psv, cost: 35000, credit: 0.98}
    - {name: psv+leak, cost: 75000, credit: 0.9212}
    - {name: psv+leak+blowdown, cost: 130000, credit: 0.8844}
    - {name: psv+leak+blowdown+esd, cost: 190000, credit: 0.8667}

spacing:
  - {between: [fired-heater, compressor], gap: 15}
  - {between: [fired-heater, vessel], gap: 15}
  - {between: [tank, compressor], gap: 60}
upwind:
  - {keep: fired-heater, of: compressor}
  - {keep: CR-1, of: vessel, by: 20}

equipment:
  - {id: H-401, name: Hot oil heater, type: fired-heater, module: heater, length: 12, width: 6, height: 18, cost: 2500000, weight: 180000}
  - {id: CR-1, name: Control room, type: building, module: control, length: 30, width: 18, height: 5, cost: 6000000, weight: 900000, max_overpressure: 20}
  # train A
  - {id: A-V-101, name: Propane LP suction drum, type: vessel, module: A-c3-compression, length: 3.61, width: 3.61, height: 4.6, cost: 195000, weight: 30000, exposure_radius: 27.6, damage_factor: 0.737}
  - {id: A-V-102, name: Propane MP suction drum, type: vessel, module: A-c3-compression, length: 3.37, width: 3.37, height: 4.72, cost: 195000, weight: 27000, exposure_radius: 27.8, damage_factor: 0.74}
  - {id: A-V-103, name: Propane HP suction drum, type: vessel, module: A-c3-compression, length: 3.21, width: 3.21, height: 4.89, cost: 195000, weight: 25000, exposure_radius: 29.5, damage_factor: 0.758}
  - {id: A-K-101, name: Propane compressor, type: compressor, module: A-c3-compression, length: 18.78, width: 5.91, height: 5.73, cost: 17300000, weight: 286000, clearance: 2.5, exposure_radius: 48.3, damage_factor: 0.829}
  - {id: A-L-101, name: Propane compressor crane, type: crane, module: A-c3-compression, length: 22.73, width: 15.82, height: 5.93, cost: 500000, weight: 85000}
  - {id: A-E-101, name: Sea water cooler 1, type: exchanger, module: A-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: A-E-102, name: Sea water cooler 2, type: exchanger, module: A-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: A-E-103, name: Sea water cooler 3, type: exchanger, module: A-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: A-V-201, name: Propane accumulator, type: vessel, module: A-precooling, length: 4.15, width: 4.15, height: 9.78, cost: 600000, weight: 84000, blast: {mass: 2000, heat_of_combustion: 46300}}
  - {id: A-E-201, name: HP precool exchanger, type: exchanger, module: A-precooling, length: 4.35, width: 4.35, height: 21.75, cost: 700000, weight: 247000}
  - {id: A-E-202, name: MP precool exchanger, type: exchanger, module: A-precooling, length: 4.22, width: 4.22, height: 21.53, cost: 700000, weight: 230000}
  - {id: A-E-203, name: LP precool exchanger, type: exchanger, module: A-precooling, length: 4.15, width: 4.15, height: 21.05, cost: 700000, weight: 218000}
  - {id: A-JT-201, name: JT valve 1, type: valve, module: A-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: A-JT-202, name: JT valve 2, type: valve, module: A-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: A-JT-203, name: JT valve 3, type: valve, module: A-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: A-V-301, name: MR suction drum, type: vessel, module: A-mr-mche, length: 5.44, width: 5.44, height: 8.9, cost: 185000, weight: 132000, exposure_radius: 26.3, damage_factor: 0.722}
  - {id: A-V-302, name: MR separator, type: vessel, module: A-mr-mche, length: 4.45, width: 4.45, height: 12.85, cost: 950000, weight: 127000, blast: {mass: 1500, heat_of_combustion: 46300}}
  - {id: A-K-301, name: MR compressor, type: compressor, module: A-mr-mche, length: 17.1, width: 5.93, height: 5.93, cost: 17300000, weight: 271000, clearance: 2.5, exposure_radius: 53.9, damage_factor: 0.829}
  - {id: A-L-301, name: MR compressor crane, type: crane, module: A-mr-mche, length: 22.73, width: 15.82, height: 5.93, cost: 500000, weight: 85000}
  - {id: A-E-301, name: Sea water cooler 4, type: exchanger, module: A-mr-mche, length: 3.95, width: 2.47, height: 2.97, cost: 1100000, weight: 17000}
  - {id: A-E-302, name: Sea water cooler 5, type: exchanger, module: A-mr-mche, length: 3.95, width: 2.47, height: 2.97, cost: 1100000, weight: 17000}
  - {id: A-E-303, name: Main cryogenic heat exchanger, type: exchanger, module: A-mr-mche, length: 5.63, width: 5.63, height: 41.52, cost: 2500000, weight: 790000}
  - {id: A-JT-301, name: JT valve 4, type: valve, module: A-mr-mche, length: 1.48, width: 1.48, height: 1.48, cost: 95000, weight: 5000}
  - {id: A-JT-302, name: JT valve 5, type: valve, module: A-mr-mche, length: 1.48, width: 1.48, height: 1.48, cost: 95000, weight: 5000}
  # train B
  - {id: B-V-101, name: Propane LP suction drum, type: vessel, module: B-c3-compression, length: 3.61, width: 3.61, height: 4.6, cost: 195000, weight: 30000, exposure_radius: 27.6, damage_factor: 0.737}
  - {id: B-V-102, name: Propane MP suction drum, type: vessel, module: B-c3-compression, length: 3.37, width: 3.37, height: 4.72, cost: 195000, weight: 27000, exposure_radius: 27.8, damage_factor: 0.74}
  - {id: B-V-103, name: Propane HP suction drum, type: vessel, module: B-c3-compression, length: 3.21, width: 3.21, height: 4.89, cost: 195000, weight: 25000, exposure_radius: 29.5, damage_factor: 0.758}
  - {id: B-K-101, name: Propane compressor, type: compressor, module: B-c3-compression, length: 18.78, width: 5.91, height: 5.73, cost: 17300000, weight: 286000, clearance: 2.5, exposure_radius: 48.3, damage_factor: 0.829}
  - {id: B-L-101, name: Propane compressor crane, type: crane, module: B-c3-compression, length: 22.73, width: 15.82, height: 5.93, cost: 500000, weight: 85000}
  - {id: B-E-101, name: Sea water cooler 1, type: exchanger, module: B-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: B-E-102, name: Sea water cooler 2, type: exchanger, module: B-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: B-E-103, name: Sea water cooler 3, type: exchanger, module: B-c3-compression, length: 7.91, width: 1.98, height: 4.94, cost: 1100000, weight: 46000}
  - {id: B-V-201, name: Propane accumulator, type: vessel, module: B-precooling, length: 4.15, width: 4.15, height: 9.78, cost: 600000, weight: 84000, blast: {mass: 2000, heat_of_combustion: 46300}}
  - {id: B-E-201, name: HP precool exchanger, type: exchanger, module: B-precooling, length: 4.35, width: 4.35, height: 21.75, cost: 700000, weight: 247000}
  - {id: B-E-202, name: MP precool exchanger, type: exchanger, module: B-precooling, length: 4.22, width: 4.22, height: 21.53, cost: 700000, weight: 230000}
  - {id: B-E-203, name: LP precool exchanger, type: exchanger, module: B-precooling, length: 4.15, width: 4.15, height: 21.05, cost: 700000, weight: 218000}
  - {id: B-JT-201, name: JT valve 1, type: valve, module: B-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: B-JT-202, name: JT valve 2, type: valve, module: B-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: B-JT-203, name: JT valve 3, type: valve, module: B-precooling, length: 0.98, width: 0.98, height: 0.98, cost: 95000, weight: 1000}
  - {id: B-V-301, name: MR suction drum, type: vessel, module: B-mr-mche, length: 5.44, width: 5.44, height: 8.9, cost: 185000, weight: 132000, exposure_radius: 26.3, damage_factor: 0.722}
  - {id: B-V-302, name: MR separator, type: vessel, module: B-mr-mche, length: 4.45, width: 4.45, height: 12.85, cost: 950000, weight: 127000, blast: {mass: 1500, heat_of_combustion: 46300}}
  - {id: B-K-301, name: MR compressor, type: compressor, module: B-mr-mche, length: 17.1, width: 5.93, height: 5.93, cost: 17300000, weight: 271000, clearance: 2.5, exposure_radius: 53.9, damage_factor: 0.829}
  - {id: B-L-301, name: MR compressor crane, type: crane, module: B-mr-mche, length: 22.73, width: 15.82, height: 5.93, cost: 500000, weight: 85000}
  - {id: B-E-301, name: Sea water cooler 4, type: exchanger, module: B-mr-mche, length: 3.95, width: 2.47, height: 2.97, cost: 1100000, weight: 17000}
  - {id: B-E-302, name: Sea water cooler 5, type: exchanger, module: B-mr-mche, length: 3.95, width: 2.47, height: 2.97, cost: 1100000, weight: 17000}
  - {id: B-E-303, name: Main cryogenic heat exchanger, type: exchanger, module: B-mr-mche, length: 5.63, width: 5.63, height: 41.52, cost: 2500000, weight: 790000}
  - {id: B-JT-301, name: JT valve 4, type: valve, module: B-mr-mche, length: 1.48, width: 1.48, height: 1.48, cost: 95000, weight: 5000}
  - {id: B-JT-302, name: JT valve 5, type: valve, module: B-mr-mche, length: 1.48, width: 1.48, height: 1.48, cost: 95000, weight: 5000}

stacks:
  - [A-K-101, A-L-101]
  - [A-K-301, A-L-301]
  - [B-K-101, B-L-101]
  - [B-K-301, B-L-301]

connections:
  # train A
  - {from: A-V-101, to: A-K-101, pipe_cost: 1200}
  - {from: A-K-101, to: A-E-101, pipe_cost: 1200}
  - {from: A-E-101, to: A-V-102, pipe_cost: 1200}
  - {from: A-V-102, to: A-K-101, pipe_cost: 1200}
  - {from: A-K-101, to: A-E-102, pipe_cost: 1200}
  - {from: A-E-102, to: A-V-103, pipe_cost: 1200}
  - {from: A-V-103, to: A-K-101, pipe_cost: 1200}
  - {from: A-K-101, to: A-E-103, pipe_cost: 1200}
  - {from: A-E-103, to: A-V-201, pipe_cost: 1200}
  - {from: A-V-201, to: A-E-201, pipe_cost: 1685}
  - {from: A-E-201, to: A-JT-201, pipe_cost: 1685, from_height: 8}
  - {from: A-JT-201, to: A-E-201, pipe_cost: 1685, to_height: 16}
  - {from: A-E-201, to: A-E-202, pipe_cost: 1685, from_height: 16}
  - {from: A-E-202, to: A-JT-202, pipe_cost: 1685, from_height: 8}
  - {from: A-JT-202, to: A-E-202, pipe_cost: 1685, to_height: 16}
  - {from: A-E-202, to: A-E-203, pipe_cost: 1685, from_height: 16}
  - {from: A-E-203, to: A-JT-203, pipe_cost: 1685, from_height: 8}
  - {from: A-JT-203, to: A-E-203, pipe_cost: 1685, to_height: 16}
  - {from: A-E-201, to: A-V-103, pipe_cost: 1200}
  - {from: A-E-202, to: A-V-102, pipe_cost: 1200}
  - {from: A-E-203, to: A-V-101, pipe_cost: 1200}
  - {from: A-E-201, to: A-E-202, pipe_cost: 1685, from_height: 16}
  - {from: A-E-202, to: A-E-203, pipe_cost: 1685, from_height: 16}
  - {from: A-E-203, to: A-E-303, pipe_cost: 1685, from_height: 16}
  - {from: A-E-302, to: A-E-201, pipe_cost: 1685}
  - {from: A-E-201, to: A-E-202, pipe_cost: 1685, from_height: 16}
  - {from: A-E-202, to: A-E-203, pipe_cost: 1685, from_height: 16}
  - {from: A-E-203, to: A-V-302, pipe_cost: 1685, from_height: 16}
  - {from: A-V-302, to: A-E-303, pipe_cost: 2600}
  - {from: A-V-302, to: A-E-303, pipe_cost: 2600, from_height: 8}
  - {from: A-E-303, to: A-JT-302, pipe_cost: 2600, from_height: 8}
  - {from: A-JT-302, to: A-E-303, pipe_cost: 2600, to_height: 16}
  - {from: A-E-303, to: A-JT-301, pipe_cost: 2600, from_height: 16}
  - {from: A-JT-301, to: A-E-303, pipe_cost: 2600, to_height: 32}
  - {from: A-E-303, to: A-V-301, pipe_cost: 2600}
  - {from: A-V-301, to: A-K-301, pipe_cost: 2600, from_height: 8}
  - {from: A-K-301, to: A-E-301, pipe_cost: 2600}
  - {from: A-E-301, to: A-K-301, pipe_cost: 2600}
  - {from: A-K-301, to: A-E-302, pipe_cost: 2600}
  - {from: feed-gas, to: A-E-201, pipe_cost: 1685}
  - {from: A-E-303, to: lng-tank, pipe_cost: 2600, from_height: 32}
  - {from: propane-sphere, to: A-V-201, pipe_cost: 400}
  - {from: H-401, to: A-E-201, pipe_cost: 300}
  # train B
  - {from: B-V-101, to: B-K-101, pipe_cost: 1200}
  - {from: B-K-101, to: B-E-101, pipe_cost: 1200}
  - {from: B-E-101, to: B-V-102, pipe_cost: 1200}
  - {from: B-V-102, to: B-K-101, pipe_cost: 1200}
  - {from: B-K-101, to: B-E-102, pipe_cost: 1200}
  - {from: B-E-102, to: B-V-103, pipe_cost: 1200}
  - {from: B-V-103, to: B-K-101, pipe_cost: 1200}
  - {from: B-K-101, to: B-E-103, pipe_cost: 1200}
  - {from: B-E-103, to: B-V-201, pipe_cost: 1200}
  - {from: B-V-201, to: B-E-201, pipe_cost: 1685}
  - {from: B-E-201, to: B-JT-201, pipe_cost: 1685, from_height: 8}
  - {from: B-JT-201, to: B-E-201, pipe_cost: 1685, to_height: 16}
  - {from: B-E-201, to: B-E-202, pipe_cost: 1685, from_height: 16}
  - {from: B-E-202, to: B-JT-202, pipe_cost: 1685, from_height: 8}
  - {from: B-JT-202, to: B-E-202, pipe_cost: 1685, to_height: 16}
  - {from: B-E-202, to: B-E-203, pipe_cost: 1685, from_height: 16}
  - {from: B-E-203, to: B-JT-203, pipe_cost: 1685, from_height: 8}
  - {from: B-JT-203, to: B-E-203, pipe_cost: 1685, to_height: 16}
  - {from: B-E-201, to: B-V-103, pipe_cost: 1200}
  - {from: B-E-202, to: B-V-102, pipe_cost: 1200}
  - {from: B-E-203, to: B-V-101, pipe_cost: 1200}
  - {from: B-E-201, to: B-E-202, pipe_cost: 1685, from_height: 16}
  - {from: B-E-202, to: B-E-203, pipe_cost: 1685, from_height: 16}
  - {from: B-E-203, to: B-E-303, pipe_cost: 1685, from_height: 16}
  - {from: B-E-302, to: B-E-201, pipe_cost: 1685}
  - {from: B-E-201, to: B-E-202, pipe_cost: 1685, from_height: 16}
  - {from: B-E-202, to: B-E-203, pipe_cost: 1685, from_height: 16}
  - {from: B-E-203, to: B-V-302, pipe_cost: 1685, from_height: 16}
  - {from: B-V-302, to: B-E-303, pipe_cost: 2600}
  - {from: B-V-302, to: B-E-303, pipe_cost: 2600, from_height: 8}
  - {from: B-E-303, to: B-JT-302, pipe_cost: 2600, from_height: 8}
  - {from: B-JT-302, to: B-E-303, pipe_cost: 2600, to_height: 16}
  - {from: B-E-303, to: B-JT-301, pipe_cost: 2600, from_height: 16}
  - {from: B-JT-301, to: B-E-303, pipe_cost: 2600, to_height: 32}
  - {from: B-E-303, to: B-V-301, pipe_cost: 2600}
  - {from: B-V-301, to: B-K-301, pipe_cost: 2600, from_height: 8}
  - {from: B-K-301, to: B-E-301, pipe_cost: 2600}
  - {from: B-E-301, to: B-K-301, pipe_cost: 2600}
  - {from: B-K-301, to: B-E-302, pipe_cost: 2600}
  - {from: feed-gas, to: B-E-201, pipe_cost: 1685}
  - {from: B-E-303, to: lng-tank, pipe_cost: 2600, from_height: 32}
  - {from: propane-sphere, to: B-V-201, pipe_cost: 400}
  - {from: H-401, to: B-E-201, pipe_cost: 300}
