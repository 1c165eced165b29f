using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>Splits a sensor's signal into a tremor and the rest, by following the tremor's amplitude and phase.</summary>
internal sealed class Tremor
{
    /// <summary>
    /// Over how long the tremor is taken as steady. A longer time takes less of the intended movement for tremor, and a
    /// shorter one follows a tremor that wanders.
    /// </summary>
    private static readonly int[] SteadyTicks = [300, 150, 80, 45];

    /// <summary>A shorter time must leave under this share of what the longer one leaves.</summary>
    private const double WorthFollowing = 0.7;

    private const int Harmonics = 3;
    private const double HighestHz = 25;

    private readonly VectorFilter _slow = new(Butterworth.LowPass(4, 1.5));
    private ImuSample[] _steadied = [];
    private Quat[] _orientations = [];
    private Vec3[] _signal = [], _inPhase = [], _inQuadrature = [], _scratch = [], _velocityMps = [];
    private Vec3[] _weights = [], _cosines = [], _sines = [];
    private (double Sin, double Cos)[] _carrier = [];
    private int _count;

    /// <summary>Null when there is no tremor.</summary>
    public double? FrequencyHz { get; private set; }

    /// <summary>Otherwise it comes and goes, or wanders, too quickly to be taken out whole.</summary>
    public bool IsSteady { get; private set; }

    /// <summary>The tremor's own, in the sensor's axes.</summary>
    public ReadOnlySpan<Vec3> VelocityMps => _velocityMps.AsSpan(0, _count);

    /// <summary>The samples without it. They tell how active the limb is, and are not fit to be integrated.</summary>
    public ReadOnlySpan<ImuSample> Steadied => _steadied.AsSpan(0, _count);

    public void Separate(ReadOnlySpan<ImuSample> samples)
    {
        Reserve(samples.Length);
        samples.CopyTo(_steadied);
        Array.Clear(_velocityMps);
        ReadSteadyFrameAcceleration(samples);
        FrequencyHz = TremorSpectrum.PeakHz(_signal.AsSpan(0, _count));
        if (FrequencyHz is not { } roughHz) return;

        ReserveForFitting();
        FrequencyHz = Refine(roughHz);
        Tune(FrequencyHz.Value);
        ChooseFrame();
        var ticks = ChooseSteadyTicks();
        IsSteady = ticks > SteadyTicks[^1];

        // A tremor is no pure sine, and one that turns the forearm makes overtones even if it is.
        var lines =
            Enumerable.Range(1, Harmonics).Select(k => (Hz: k * FrequencyHz.Value, Ticks: k == 1 ? ticks : SteadyTicks[^1]))
            .Where(line => line.Hz < HighestHz).ToList();
        Subtract(lines, (i, hz) => _velocityMps[i] += _orientations[i].Inverse().Rotate(Integral(i, hz)));

        // In the sensor's axes the tremor turns with the limb, so it is followed closely.
        lines[0] = lines[0] with { Ticks = Math.Min(ticks, SteadyTicks[^2]) };
        Read(samples, sample => sample.AccelerationMps2);
        Subtract(lines, (i, _) => _steadied[i] =
            _steadied[i] with { AccelerationMps2 = _steadied[i].AccelerationMps2 - Wave(i) });
        Read(samples, sample => sample.AngularRateRadps);
        Subtract(lines, (i, _) => _steadied[i] =
            _steadied[i] with { AngularRateRadps = _steadied[i].AngularRateRadps - Wave(i) });
    }

    /// <summary>The amplitude is that of a sine with the same RMS. Null without a tremor.</summary>
    public (double FrequencyHz, double AmplitudeM)? Over(Stretch within)
    {
        if (FrequencyHz is not { } hz) return null;
        var squares = 0.0;
        foreach (var velocityMps in VelocityMps[within.Range]) squares += velocityMps.LengthSquared;
        return (hz, Math.Sqrt(2 * squares / within.Ticks) / (2 * Math.PI * hz));
    }

    /// <summary>Of the wave, as the reckoning's trapezoid rule gives it, with a correction for its changing amplitude.</summary>
    private Vec3 Integral(int i, double frequencyHz)
    {
        var (before, after, (sin, cos)) = (Math.Max(0, i - 1), Math.Min(_count - 1, i + 1), _carrier[i]);
        var stepRad = 2 * Math.PI * frequencyHz * Grid.StepS;
        var change = (_inPhase[after] - _inPhase[before]) * cos + (_inQuadrature[after] - _inQuadrature[before]) * sin;
        return (_inPhase[i] * sin - _inQuadrature[i] * cos + change / (2 * stepRad)) * (Grid.StepS / 2 / Math.Tan(stepRad / 2));
    }

    private void Reserve(int count)
    {
        _count = count;
        if (_steadied.Length > count) return;
        (_steadied, _orientations) = (new ImuSample[2 * count], new Quat[2 * count]);
        (_signal, _scratch, _velocityMps) = (Room(), Room(), Room());
    }

    private void ReserveForFitting()
    {
        if (_carrier.Length > _count) return;
        (_inPhase, _inQuadrature, _weights, _cosines, _sines) = (Room(), Room(), Room(), Room(), Room());
        _carrier = new (double, double)[_steadied.Length];
    }

    private Vec3[] Room() => new Vec3[_steadied.Length];

    /// <summary>In a frame that only drifts, since a tilting tremor swings gravity about in the sensor's axes.</summary>
    private void ReadSteadyFrameAcceleration(ReadOnlySpan<ImuSample> samples)
    {
        var orientation = Quat.Identity;
        for (var i = 0; i < _count; i++)
        {
            var rateRadps = (samples[Math.Max(0, i - 1)].AngularRateRadps + samples[i].AngularRateRadps) / 2;
            _orientations[i] = orientation = (orientation * Quat.FromRotationVector(rateRadps * Grid.StepS)).Normalized();
            _signal[i] = orientation.Rotate(samples[i].AccelerationMps2);
        }

        KeepFastPart();
    }

    private void KeepFastPart()
    {
        // The ends are padded with their means, since one sample there may be anywhere in the tremor's swing.
        const int EndTicks = 60;
        var (first, last) = (Vec3.Zero, Vec3.Zero);
        for (var i = 0; i < EndTicks; i++)
        {
            var weight = (1 - Math.Cos(2 * Math.PI * i / EndTicks)) / EndTicks;
            (first, last) = (first + _signal[i] * weight, last + _signal[_count - 1 - i] * weight);
        }

        _slow.SettleAt(first);
        for (var i = 0; i < _count; i++) _scratch[i] = _slow.Update(_signal[i]);
        _slow.SettleAt(last);
        for (var i = _count - 1; i >= 0; i--) _signal[i] -= _slow.Update(_scratch[i]);
    }

    private void Tune(double frequencyHz)
    {
        for (var i = 0; i < _count; i++) _carrier[i] = Math.SinCos(2 * Math.PI * frequencyHz * Grid.TimeS(i));
    }

    /// <summary>A frequency that is slightly off shows as a phase that keeps turning.</summary>
    private double Refine(double roughHz)
    {
        const int ApartTicks = 50;
        Tune(roughHz);
        Demodulate(SteadyTicks[^2]);
        var (along, across) = (0.0, 0.0);
        for (var i = ApartTicks; i < _count; i++)
        {
            along += _inPhase[i].Dot(_inPhase[i - ApartTicks]) + _inQuadrature[i].Dot(_inQuadrature[i - ApartTicks]);
            across += _inPhase[i].Dot(_inQuadrature[i - ApartTicks]) - _inQuadrature[i].Dot(_inPhase[i - ApartTicks]);
        }

        return roughHz + Math.Atan2(across, along) / (2 * Math.PI * Grid.TimeS(ApartTicks));
    }

    /// <summary>A tremor of the forearm keeps its direction in the limb, and one of the shoulder or trunk in the room.</summary>
    private void ChooseFrame()
    {
        double Left()
        {
            Demodulate(SteadyTicks[0]);
            return Enumerable.Range(0, _count).Sum(i => (_signal[i] - Wave(i)).LengthSquared);
        }

        var inRoom = Left();
        for (var i = 0; i < _count; i++) _signal[i] = _orientations[i].Inverse().Rotate(_signal[i]);
        if (Left() < inRoom) Array.Fill(_orientations, Quat.Identity);
        for (var i = 0; i < _count; i++) _signal[i] = _orientations[i].Rotate(_signal[i]);
    }

    /// <summary>
    /// Judged by the quietest sixth of the time, where all that is left is the tremor's. One that is absent there comes with
    /// movement, and is followed as closely as can be.
    /// </summary>
    private int ChooseSteadyTicks()
    {
        var (best, leastLeft) = (0, double.MaxValue);
        var left = new double[_count / 50];
        foreach (var ticks in SteadyTicks)
        {
            Demodulate(ticks);
            Array.Clear(left);
            for (var i = 0; i < left.Length * 50; i++) left[i / 50] += (_signal[i] - Wave(i)).LengthSquared;
            Array.Sort(left);
            var typical = Math.Sqrt(left[left.Length / 6]);
            if (typical < WorthFollowing * leastLeft) (best, leastLeft) = (ticks, typical);
        }

        for (var i = 0; i < left.Length; i++) left[i] = _inPhase[50 * i].LengthSquared + _inQuadrature[50 * i].LengthSquared;
        Array.Sort(left);
        return left[left.Length / 6] < 0.05 * left.Average() ? SteadyTicks[^1] : best;
    }

    private void Read(ReadOnlySpan<ImuSample> samples, Func<ImuSample, Vec3> quantity)
    {
        for (var i = 0; i < _count; i++) _signal[i] = quantity(samples[i]);
        KeepFastPart();
    }

    /// <summary>Takes each line out of the signal in turn, and tells of each tick while its wave is at hand.</summary>
    private void Subtract(List<(double Hz, int Ticks)> lines, Action<int, double> atTick)
    {
        foreach (var (hz, ticks) in lines)
        {
            Tune(hz);
            Demodulate(ticks);
            for (var i = 0; i < _count; i++)
            {
                atTick(i, hz);
                _signal[i] -= Wave(i);
            }
        }
    }

    private Vec3 Wave(int i) => _inPhase[i] * _carrier[i].Cos + _inQuadrature[i] * _carrier[i].Sin;

    /// <summary>Fits a sine and a cosine around each tick, and then again to what the first fit left.</summary>
    private void Demodulate(int ticks)
    {
        _weights.AsSpan(0, _count).Fill(Vec3.UnitX);
        Blur(_weights, ticks);
        Array.Clear(_inPhase);
        Array.Clear(_inQuadrature);
        for (var fit = 0; fit < 2; fit++)
        {
            for (var i = 0; i < _count; i++)
            {
                var left = (_signal[i] - Wave(i)) * 2;
                (_cosines[i], _sines[i]) = (left * _carrier[i].Cos, left * _carrier[i].Sin);
            }

            Blur(_cosines, ticks);
            Blur(_sines, ticks);
            for (var i = 0; i < _count; i++)
            {
                _inPhase[i] += _cosines[i] / _weights[i].X;
                _inQuadrature[i] += _sines[i] / _weights[i].X;
            }
        }
    }

    /// <summary>Three moving sums in a row, which is close to a Gaussian.</summary>
    private void Blur(Vec3[] values, int ticks)
    {
        for (var round = 0; round < 3; round++)
        {
            _scratch[0] = Vec3.Zero;
            for (var i = 0; i < _count; i++) _scratch[i + 1] = _scratch[i] + values[i];
            for (var i = 0; i < _count; i++)
                values[i] = _scratch[Math.Min(_count, i + ticks / 2 + 1)] - _scratch[Math.Max(0, i - ticks / 2)];
        }
    }
}
