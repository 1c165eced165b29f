using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>What a day's records already say of each of its seconds. Times are Unix seconds.</summary>
internal sealed class KnownSeconds
{
    private readonly long _startS;
    private readonly byte[][] _letters;
    private readonly bool[] _walking;

    public KnownSeconds(DateOnly date, IEnumerable<LedgerMinute> minutes, TimeZoneInfo zone)
    {
        _startS = zone.StartUtc(date).UnixS();
        var lengthS = (int)(zone.StartUtc(date.AddDays(1)).UnixS() - _startS);
        (_letters, _walking) = ([new byte[lengthS], new byte[lengthS]], new bool[lengthS]);
        foreach (var letters in _letters) Array.Fill(letters, (byte)UseLetters.NoSignal);
        foreach (var minute in minutes)
        {
            var first = (int)(minute.FirstS - _startS);
            Note(first, minute.Record.WalkingPattern, null);
            foreach (var side in Sites.Sides) Note(first, minute.Pattern(side), _letters[(int)side]);
        }
    }

    public char Letter(Side side, long unixS) => (char)_letters[(int)side][unixS - _startS];

    public bool IsWalking(long unixS) => _walking[unixS - _startS];

    private void Note(int first, ReadOnlySpan<char> pattern, byte[]? letters)
    {
        for (var second = 0; second < Math.Min(pattern.Length, _walking.Length - first); second++)
        {
            if (pattern[second] == UseLetters.NoSignal) continue;
            _walking[first + second] |= pattern[second] == UseLetters.Walking;
            letters?[first + second] = (byte)pattern[second];
        }
    }
}
