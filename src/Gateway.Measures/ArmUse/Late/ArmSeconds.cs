using Gateway.Messages;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>One arm's minute, taken apart into its seconds so that they can be put together with another record's.</summary>
internal sealed class ArmSeconds
{
    private readonly char[] _letters;
    private readonly int[] _counts;
    private readonly float[] _intensitiesMps2;
    private readonly bool _hasCounts = true;

    /// <summary>With no signal.</summary>
    public ArmSeconds(int length)
    {
        (_letters, _counts, _intensitiesMps2) = (new char[length], new int[length], new float[length]);
        Array.Fill(_letters, UseLetters.NoSignal);
    }

    /// <param name="arm">The record.</param>
    /// <param name="pattern">Its letters, as amended.</param>
    /// <param name="intensitiesMps2">Of each second. Without them, each has the record's mean.</param>
    public ArmSeconds(ArmMinute arm, ReadOnlySpan<char> pattern, ReadOnlySpan<double> intensitiesMps2 = default)
        : this(pattern.Length)
    {
        pattern.CopyTo(_letters);
        _hasCounts = arm.Counts is not null;
        for (int second = 0, next = 0; second < pattern.Length; second++)
        {
            if (!HasSignal(second)) continue;
            _counts[second] = arm.Counts?[next++] ?? 0;
            _intensitiesMps2[second] = (float)(intensitiesMps2.IsEmpty ? arm.IntensityMps2 ?? 0 : intensitiesMps2[second]);
        }
    }

    public Span<char> Letters => _letters;

    public int SignalS => _letters.Length - _letters.Count(UseLetters.NoSignal);

    public bool HasSignal(int second) => second < _letters.Length && _letters[second] != UseLetters.NoSignal;

    public void Take(int second, ArmSeconds other, int itsSecond) => (_letters[second], _counts[second], _intensitiesMps2[second])
        = (other._letters[itsSecond], other._counts[itsSecond], other._intensitiesMps2[itsSecond]);

    public ArmMinute Describe()
    {
        Span<double> intensitiesMps2 = stackalloc double[_letters.Length];
        var counts = new int[SignalS];
        for (int second = 0, next = 0; second < _letters.Length; second++)
        {
            intensitiesMps2[second] = _intensitiesMps2[second];
            if (HasSignal(second)) counts[next++] = _counts[second];
        }

        return ArmLetters.Describe(_letters, intensitiesMps2, _hasCounts ? counts : null);
    }
}
