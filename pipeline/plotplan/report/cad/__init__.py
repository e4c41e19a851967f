"""The plot plan for CAD: site coordinates in metres, with layers by floor and kind."""
