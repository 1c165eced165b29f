using Gateway.Motion;
using Gateway.Motion.Submovements;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Submovements;

/// <summary>One wrist's <c>velocity-SITE.csv</c> and <c>elements-SITE.csv</c>.</summary>
internal sealed class SubmovementTraces(Traces traces, Site site)
{
    private readonly TraceFile _velocity = traces.Open($"velocity-{site.Name()}.csv", "time_s,vx_mps,vy_mps,vz_mps");

    private readonly TraceFile _elements = traces.Open(
        $"elements-{site.Name()}.csv",
        "start_s,end_s,axis,distance_m,direction,body_frame,mean_speed_mps,peak_speed_mps,peaks,peak_position,skewness");

    /// <summary>A tick with a signal has a row, which is empty if its velocity could not be measured.</summary>
    public void Write(long tick, in VelocitySample sample)
    {
        if (sample.State == VelocityState.NoSignal) return;
        _velocity.Add(Grid.TimeS(tick), 2);
        for (var axis = 0; axis < 3; axis++)
            _velocity.Add(sample.State == VelocityState.Measured ? sample.EarthMps[axis] : null, 5);
        _velocity.EndRow();
    }

    public void Write(in Element element) => _elements
        .Add(element.StartS, 3).Add(element.EndS, 3).Add(element.Axis.Name()).Add(element.DistanceM, 5)
        .Add(element.Direction).Add(element.Axis.IsOfBody()).Add(element.MeanSpeedMps, 4).Add(element.PeakSpeedMps, 4)
        .Add(element.Shape.Peaks()).Add(element.Shape.PeakPosition(), 3).Add(element.Shape.Skewness(), 3)
        .EndRow();
}
