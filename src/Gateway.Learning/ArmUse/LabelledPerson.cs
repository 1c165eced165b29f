using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>A window, and whether its arm was in use. One without a label still serves as context.</summary>
internal readonly record struct LabelledWindow(UseWindow Window, bool? InUse);

/// <summary>One person's windows, by side and by their number: the start in quarters of a second.</summary>
internal sealed class LabelledPerson(string id)
{
    private readonly Dictionary<long, LabelledWindow>[] _windows = [[], []];
    private readonly Dictionary<long, FixedSecond>[] _seconds = [[], []];

    public string Id => id;

    public Side? AffectedSide { get; set; }

    public IEnumerable<LabelledWindow> AllWindows => _windows.SelectMany(side => side.Values);

    public Dictionary<long, LabelledWindow> Windows(Side side) => _windows[(int)side];

    /// <summary>What the measures that need no training said of each second. Empty unless there was a recording.</summary>
    public Dictionary<long, FixedSecond> Seconds(Side side) => _seconds[(int)side];

    /// <summary>Plays the windows through the live features. Gives each limb that has labels.</summary>
    public IEnumerable<Limb> ToLimbs(FeatureSet set)
    {
        var (features, length) = (new UseFeatures(set, AffectedSide), UseFeatures.Names(set).Length);
        List<Example>[] examples = [[], []];
        foreach (var number in NumbersToPlay())
        {
            features.Add(Find(Side.Left, number)?.Window, Find(Side.Right, number)?.Window);
            var described = number - features.DelayWindows;
            foreach (var side in Sites.Sides)
            {
                if (Find(side, described)?.InUse is not { } inUse) continue;
                var row = new double[length];
                if (features.TryFill(side, row)) examples[(int)side].Add(new(described, row, inUse));
            }
        }

        return Sites.Sides
            .Select(side => new Limb(id, side, side == AffectedSide, [.. examples[(int)side]]))
            .Where(limb => limb.Examples.Length > 0);
    }

    private LabelledWindow? Find(Side side, long number) => Windows(side).TryGetValue(number, out var window) ? window : null;

    /// <summary>Every window in order, and as much of each break as it takes to empty the history.</summary>
    private IEnumerable<long> NumbersToPlay()
    {
        var next = long.MinValue;
        foreach (var present in _windows.SelectMany(side => side.Keys).Order())
        {
            for (next = Math.Max(next, present); next <= present + WindowHistory.Length; next++) yield return next;
        }
    }
}

/// <summary>A labelled row of features, with the number of its window.</summary>
internal readonly record struct Example(long Number, double[] Row, bool InUse);

/// <summary>One arm's examples, in order of time.</summary>
internal sealed record Limb(string Person, Side Side, bool IsAffected, Example[] Examples)
{
    public Limb Where(Func<Example, bool> keep) => this with { Examples = [.. Examples.Where(keep)] };
}
