using Gateway.Messages;

namespace Gateway.Measures.ArmUse;

/// <summary>Reads and amends runs of <see cref="UseLetters"/>.</summary>
internal static class Patterns
{
    /// <summary>Null for a second that was not measured.</summary>
    public static bool? InUse(char letter) =>
        letter == UseLetters.InUse ? true : letter is UseLetters.AtRest or UseLetters.Walking ? false : null;

    public static int MeasuredS(ReadOnlySpan<char> pattern) =>
        pattern.Count(UseLetters.InUse) + pattern.Count(UseLetters.AtRest) + pattern.Count(UseLetters.Walking);

    public static int WornS(ReadOnlySpan<char> pattern) => MeasuredS(pattern) + pattern.Count(UseLetters.Undecided);

    /// <summary>Gives the worn ones among the last seconds another letter. Returns how many lie before the pattern.</summary>
    public static int TakeBack(Span<char> pattern, int seconds, char letter)
    {
        foreach (ref var second in pattern[Math.Max(0, pattern.Length - seconds)..])
        {
            if (second is not (UseLetters.NoSignal or UseLetters.NotWorn)) second = letter;
        }

        return Math.Max(0, seconds - pattern.Length);
    }
}
