using Gateway.Motion;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.WitMotion.WitMotionDecoder;

namespace Gateway.Sensors.WitMotion;

/// <summary>
/// Gathers 11-byte frames into samples. A sample is a run of frames of rising type, with nothing to mark its end.
/// </summary>
internal sealed class WitMotionCycle(Decoded output)
{
    /// <summary>Old JY61 boards scale the temperature otherwise, and then read far outside this.</summary>
    private const float ColdestC = 5, WarmestC = 60;

    /// <summary>After this many runs without the gyroscope, it is switched off and not merely lost.</summary>
    private const int RunsToMissGyroscope = 10;

    private ImuSample _sample;
    private int _type, _usualLastType, _runsWithoutGyroscope;
    private bool _hasAcceleration, _isDone, _hasGivenSample;

    public double FieldUtPerCount { get; set; } = UtPerCount;

    public static float? TemperatureC(ReadOnlySpan<byte> word) =>
        ReadInt16LittleEndian(word) / 100f is >= ColdestC and <= WarmestC and var temperatureC ? temperatureC : null;

    /// <summary>Takes a frame's type and words. True if that gave a sample.</summary>
    public bool Add(int type, ReadOnlySpan<byte> words)
    {
        var gaveSample = false;
        if (type <= _type)
        {
            gaveSample = Finish();
            (_usualLastType, _sample, _hasAcceleration, _isDone) = (_type, default, false, false);
        }

        _type = type;
        Take(type, Wire.Int16LittleEndian(words), words);

        // Waiting for the next run would make every sample a period late.
        return (type == _usualLastType && (_sample.HasGyroscope || type > AngularRate) && Finish()) | gaveSample;
    }

    private void Take(int type, Vec3 counts, ReadOnlySpan<byte> words)
    {
        if (type == Acceleration)
        {
            var temperatureC = TemperatureC(words[6..]);
            var marks = Wire.Saturation(counts) | (temperatureC is null ? 0 : SampleMarks.Temperature);
            _sample = new(Decoded.NoTime, counts * Mps2PerCount, Marks: marks, TemperatureC: temperatureC ?? 0);
            _hasAcceleration = true;
        }
        else if (type == AngularRate)
        {
            var marks = _sample.Marks | SampleMarks.Gyroscope | Wire.Saturation(counts);
            _sample = _sample with { AngularRateRadps = counts * RadpsPerCount, Marks = marks };
        }
        else if (type == MagneticField && counts != Vec3.Zero)
        {
            var marks = _sample.Marks | SampleMarks.Magnetometer;
            _sample = _sample with { MagneticFieldUt = counts * FieldUtPerCount, Marks = marks };
        }
    }

    private bool Finish()
    {
        if (_isDone) return false;
        _isDone = true;
        _runsWithoutGyroscope = _sample.HasGyroscope ? 0 : Math.Min(_runsWithoutGyroscope + 1, RunsToMissGyroscope);
        var isWhole = _hasAcceleration && (_runsWithoutGyroscope is 0 or RunsToMissGyroscope);
        if (isWhole) output.Samples.Add(_sample);
        else if (_hasGivenSample) output.AddPlaceOfLostSample();
        _hasGivenSample |= isWhole;
        return isWhole;
    }
}
