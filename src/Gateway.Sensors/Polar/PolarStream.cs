using Gateway.Motion;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Polar;

/// <summary>
/// Joins a Polar's live frames into samples. Its two chips run at slightly different rates and send when their frames are full,
/// so each acceleration waits for the rates of turn on either side of it.
/// </summary>
internal sealed class PolarStream(Decoded output, PolarSettings accelerometer, PolarSettings? gyroscope)
{
    /// <summary>Longer than any frame. After this, acceleration goes on alone.</summary>
    private const double MostWaitS = 3;

    /// <summary>Rates of turn further apart than this have lost a frame between them.</summary>
    private const double MostStepS = 0.05;

    private const int MostRates = 1024;

    private readonly PolarFrames _accelerationFrames = new(accelerometer);
    private readonly PolarFrames? _rateFrames = gyroscope is null ? null : new(gyroscope);
    private readonly List<PolarReading> _accelerations = [], _rates = [];
    private bool _hasJoined;

    public void Push(ReadOnlySpan<byte> frame)
    {
        var isRead = !frame.IsEmpty && (frame[0] & PolarFrames.TypeMask) switch
        {
            PolarFrames.Acceleration => _accelerationFrames.Decode(frame, _accelerations),
            PolarFrames.AngularRate => _rateFrames?.Decode(frame, _rates) == true,
            _ => false,
        };
        if (!isRead) output.SkippedBytes += frame.Length;

        var (taken, rate) = (0, 0);
        for (; taken < _accelerations.Count; taken++)
        {
            var acceleration = _accelerations[taken];
            while (rate + 1 < _rates.Count && _rates[rate + 1].TimeS < acceleration.TimeS) rate++;
            var isOvertaken = rate + 1 < _rates.Count;
            if (!isOvertaken && gyroscope is not null && Math.Abs(_accelerations[^1].TimeS - acceleration.TimeS) < MostWaitS)
                break;
            Add(acceleration, isOvertaken ? (_rates[rate], _rates[rate + 1]) : null);
        }

        if (isRead && taken > 0)
            output.HeldBackS = Math.Clamp(PolarFrames.TimeOf(frame) - _accelerations[taken - 1].TimeS, 0, MostWaitS);
        _accelerations.RemoveRange(0, taken);
        _rates.RemoveRange(0, Math.Max(rate, _rates.Count - MostRates));
    }

    private void Add(PolarReading acceleration, (PolarReading Before, PolarReading After)? around)
    {
        var sample = new ImuSample(acceleration.TimeS, acceleration.Value, Marks: acceleration.Saturation);
        if (around is var (before, after) && before.TimeS <= sample.TimeS && after.TimeS - before.TimeS is > 0 and < MostStepS)
        {
            _hasJoined = true;
            sample = sample with
            {
                AngularRateRadps =
                    Vec3.Lerp(before.Value, after.Value, (sample.TimeS - before.TimeS) / (after.TimeS - before.TimeS)),
                Marks = sample.Marks | before.Saturation | after.Saturation | SampleMarks.Gyroscope,
            };
        }

        // The accelerometer starts first, and what it sends before the gyroscope has started is left out.
        if (_hasJoined || around is null) output.Samples.Add(sample);
    }
}
