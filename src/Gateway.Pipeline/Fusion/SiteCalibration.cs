using System.Runtime.CompilerServices;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Calibration;
using Gateway.Pipeline.Results;

namespace Gateway.Pipeline.Fusion;

/// <summary>
/// Corrects one site's samples with what its still moments have shown, and keeps that across restarts. Filters take a
/// sensor's faults to be steady, so the correction changes only where a segment starts.
/// </summary>
internal sealed class SiteCalibration
{
    /// <summary>About what the filters expect of a sensor, and take out themselves. More is worth a new segment.</summary>
    private const double WorthMps2 = 0.1, WorthRadps = 0.01;

    /// <summary>Half a minute: longer than the pauses within an activity, so that a new segment cuts none in two.</summary>
    private const int RestMoments = 15;

    /// <summary>Of 1 g at rest. It tilts the forearm by up to 6°, and is five times what a guided task can allow for.</summary>
    private const double FarOffShare = 0.1;

    private const int KeepEveryTicks = 600 * Grid.RateHz;

    private readonly Site _site;
    private readonly PipelineContext _context;
    private readonly StillMoments _still = new();
    private readonly CalibrationLearner _learner = new();
    private SensorCorrection _correction;
    private long _keptAtTick;
    private int _farOffMoments;
    private bool _corrects, _hasStarted, _isAnothers, _hasNews, _hasAlerted;

    public SiteCalibration(Site site, PipelineContext context)
    {
        (_site, _context) = (site, context);

        // A newer release's is only ignored, since it is soon learnt again.
        var memory = context.History.Kept(CalibrationMemory.Name(site), CalibrationMemoryJson.Default.CalibrationMemory);
        var sensor = context.Calibrations[site];
        if (memory is { Version: CalibrationMemory.NewestVersion, Poses: not null } && memory.Sensor == sensor)
            memory.Restore(_learner);
        _correction = _learner.Correction;
        _corrects = _correction != default;
    }

    /// <summary>Learns from a sample in the sensor's own axes. True if the correction changes with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Update(long tick, in ImuSample sample, bool startsSegment)
    {
        if (!_hasStarted) (_hasStarted, _keptAtTick) = (true, tick);
        if (startsSegment) _still.Restart();
        var endsMoment = _still.Add(sample);
        return (endsMoment || startsSegment || _isAnothers) && Reconsider(tick, endsMoment, startsSegment);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Correct(ref ImuSample sample)
    {
        if (_corrects) _correction.Apply(ref sample);
    }

    public void Keep()
    {
        if (!_hasNews || !_context.IsLive) return;
        _hasNews = false;
        var memory = CalibrationMemory.Of(_learner, _context.Calibrations[_site]);
        _context.KeepAmended(CalibrationMemory.Name(_site), memory, CalibrationMemoryJson.Default.CalibrationMemory);
    }

    private bool Reconsider(long tick, bool endsMoment, bool startsSegment)
    {
        var moment = endsMoment ? _still.End() : null;
        if (moment is { } still) Learn(tick, still);
        if (_context.Calibrations.IsHeld || !(startsSegment || _isAnothers || (moment is not null && IsWorthChanging())))
            return false;

        var before = _correction;
        (_correction, _isAnothers) = (_learner.Correction, false);
        _corrects = _correction != default;
        return _correction != before;
    }

    private void Learn(long tick, in StillMoment moment)
    {
        _hasNews = true;
        _isAnothers |= !_learner.Add(moment) && _correction != default;
        AlertIfFarOff(tick, _learner.Correction.Apply(moment.AccelerationMps2).Length / Units.GravityMps2);
        if (tick - _keptAtTick < KeepEveryTicks) return;
        _keptAtTick = tick;
        Keep();
    }

    private bool IsWorthChanging()
    {
        var learnt = _learner.Correction;
        return _still.InARow >= RestMoments
            && (learnt.ApartMps2(_correction) > WorthMps2
                || (learnt.GyroscopeBiasRadps - _correction.GyroscopeBiasRadps).Length > WorthRadps);
    }

    private void AlertIfFarOff(long tick, double sizeG)
    {
        _farOffMoments = Math.Abs(sizeG - 1) > FarOffShare ? _farOffMoments + 1 : 0;
        if (_hasAlerted || _farOffMoments < RestMoments) return;
        _hasAlerted = true;
        _context.Results.Alert(
            _context.Timeline.StampAt(Grid.TimeS(tick)),
            UseAlerts.SensorMiscalibrated,
            $"The {_site.Name()} sensor reads {sizeG:0.00} g at rest, so distrust its angles and speeds. Lay it on each of its "
            + "six sides for a minute, from which the gateway corrects it, or calibrate it with its maker's program.",
            _site);
    }
}
