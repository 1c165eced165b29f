namespace Gateway.Motion.Signals;

/// <summary>Runs second-order sections over three channels at once, in transposed direct form II.</summary>
internal sealed class VectorFilter(Biquad[] sections)
{
    // Added to every input, so that a state decaying towards zero never turns subnormal, which is very slow.
    private static readonly Vec3 Floor = new(1e-100, 1e-100, 1e-100);

    private readonly (Vec3 First, Vec3 Second)[] _state = new (Vec3, Vec3)[sections.Length];

    /// <summary>Puts the filter where it would be had the input always been <paramref name="input"/>.</summary>
    public void SettleAt(Vec3 input)
    {
        for (var i = 0; i < sections.Length; i++)
        {
            var output = input * sections[i].GainAtZeroHz;
            _state[i] = (output - input * sections[i].B0, input * sections[i].B2 - output * sections[i].A2);
            input = output;
        }
    }

    public Vec3 Update(Vec3 input)
    {
        for (var i = 0; i < sections.Length; i++)
        {
            ref readonly var section = ref sections[i];
            ref var state = ref _state[i];
            input += Floor;
            var output = input * section.B0 + state.First;
            state.First = input * section.B1 - output * section.A1 + state.Second;
            state.Second = input * section.B2 - output * section.A2;
            input = output;
        }

        return input;
    }

    /// <summary>Filters in place, forwards and then backwards, which cancels the lag. Each pass starts settled.</summary>
    public void RunWithoutLag(Span<Vec3> signal)
    {
        if (signal.IsEmpty) return;
        SettleAt(signal[0]);
        for (var i = 0; i < signal.Length; i++) signal[i] = Update(signal[i]);
        SettleAt(signal[^1]);
        for (var i = signal.Length - 1; i >= 0; i--) signal[i] = Update(signal[i]);
    }
}
