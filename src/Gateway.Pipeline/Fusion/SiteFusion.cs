using Gateway.Motion;
using Gateway.Motion.Orientation;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Stages;

namespace Gateway.Pipeline.Fusion;

/// <summary>
/// Corrects one site's samples, turns them into the standard mounting, and follows their orientation through each segment.
/// </summary>
internal sealed class SiteFusion(Site site, PipelineContext context)
{
    private readonly OrientationSettings _settings = context.Orientation;
    private readonly TraceFile? _trace = context.Traces?.Open($"orientation-{site.Name()}.csv", "time_s,qw,qx,qy,qz");
    private readonly SiteCalibration _calibration = new(site, context);
    private Mounting? _mounting;
    private IOrientationFilter? _filter;
    private bool _hadGyroscope;

    public void Update(in AlignedSample aligned, Moment moment)
    {
        ref var reading = ref moment[site];
        reading.IsPresent = aligned.IsPresent;
        if (!aligned.IsPresent) return;

        var isRecalibrated = _calibration.Update(moment.Tick, aligned.Sample, aligned.StartsSegment);
        var mounting = context.Mountings[site];
        aligned.Sample.CopyTo(ref reading.Sample);
        _calibration.Correct(ref reading.Sample);
        if (mounting != Mounting.Standard) reading.Sample = mounting.ToStandard(reading.Sample);
        if (!_settings.UseMagnetometer) reading.Sample.Marks &= ~SampleMarks.Magnetometer;

        var hasGyroscope = reading.Sample.HasGyroscope;
        reading.StartsSegment =
            aligned.StartsSegment || isRecalibrated || mounting != _mounting || hasGyroscope != _hadGyroscope;
        if (reading.StartsSegment)
        {
            (_mounting, _hadGyroscope) = (mounting, hasGyroscope);
            _filter = hasGyroscope && context.NeedsOrientation ? OrientationFilters.Create(_settings.Filter) : null;
        }

        reading.Orientation = _filter?.Update(reading.Sample);
        reading.HeadingIsMagnetic = _filter?.HeadingIsMagnetic ?? false;
        reading.GyroscopeBiasRadps = _filter?.GyroscopeBiasRadps ?? default;
        if (_trace is not null && reading.Orientation is { } orientation)
        {
            var (w, x, y, z) = orientation * mounting.StandardToSensor.Inverse();
            _trace.Add(moment.TimeS).Add(w).Add(x).Add(y).Add(z).EndRow();
        }
    }

    public void Finish() => _calibration.Keep();
}
