using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Sensors;

namespace Gateway.Worker.Hosting.Late;

/// <summary>Says when sensors that log must stream too: for a task, a calibration or the live pose.</summary>
internal sealed class StreamDemand(
    IEnumerable<SensorSettings> sensors, Func<Site, SensorCondition?> conditionOf, SteadyClock clock)
    : IResultSink
{
    /// <summary>The next task usually follows soon, and then need not wait for the sensors.</summary>
    private const double LingerS = 60;

    private const double LongestStartS = 10;

    /// <summary>From a stream's first sample until the measures see it: the check of units and the grid's trail.</summary>
    private const double SettleS = 2;

    private static readonly TimeSpan _lookEvery = TimeSpan.FromMilliseconds(100);

    private readonly SensorSetup[] _logging =
        [.. sensors.Select(sensor => sensor.Live).OfType<SensorSetup>().Where(live => live.Log)];
    private volatile bool _isAssessing, _isCalibrating;
    private double _untilS;

    public bool IsWanted => _isAssessing || _isCalibrating || clock.NowS < Volatile.Read(ref _untilS);

    /// <summary>
    /// Holds a task or a calibration back until the sensors in reach stream, since it would be refused without them.
    /// </summary>
    public async Task PrepareAsync(string command, CancellationToken cancel)
    {
        if (command is not (StartAssessment.Command or StartCalibration.Command)) return;
        Linger();
        var (giveUpS, readyS) = (clock.NowS + LongestStartS, 0.0);
        while (clock.NowS < giveUpS)
        {
            foreach (var sensor in _logging.Where(sensor => conditionOf(sensor.Site)?.State == LinkState.Recording))
                readyS = Math.Max(readyS, clock.NowS + SettleTimeS(sensor));
            if (clock.NowS >= readyS) return;
            await Task.Delay(_lookEvery, clock.Time, cancel);
        }
    }

    public void Add(Result result)
    {
        var wasBusy = _isAssessing || _isCalibrating;
        if (result.Payload is AssessmentProgress task)
            _isAssessing = task.Step is not (AssessmentSteps.Idle or AssessmentSteps.Ended);
        if (result.Payload is CalibrationProgress calibration)
            _isCalibrating = calibration.Step is not (CalibrationSteps.Idle or CalibrationSteps.Done or CalibrationSteps.Failed);
        if (wasBusy || result.Payload is LivePose) Linger();
    }

    /// <summary>The grid has passed a stream's first two long frames by the time that their clock is known.</summary>
    private static double SettleTimeS(SensorSetup sensor) => SettleS + 2 * SensorProtocols.Find(sensor.Protocol)!.LongestFrameS;

    private void Linger() => Volatile.Write(ref _untilS, clock.NowS + LingerS);
}
