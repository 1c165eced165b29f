using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Chooses the least bounce of a step on walkers and cyclists, and scores that on people left out.</summary>
internal sealed class WalkingTuning
{
    public static readonly double[] CandidatesMps2 = [0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5];

    private readonly Dictionary<double, List<UseTally>> _tallies =
        CandidatesMps2.ToDictionary(bounce => bounce, _ => new List<UseTally>());

    public WalkingTuning()
    {
        foreach (var recording in LabelledRecording.StrokeWalkers.Concat(LabelledRecording.Postures))
        {
            var runs = Array.ConvertAll(CandidatesMps2, bounceMps2 => new WalkingSeconds(bounceMps2));
            Bench.Measure(recording.Only(site => site == Site.Sternum).Samples, measures: _ => [.. runs]);
            foreach (var (bounceMps2, run) in CandidatesMps2.Zip(runs))
            {
                _tallies[bounceMps2].AddRange(recording.Intervals.Select(interval => new UseTally(
                    interval.Person, "", interval.Activity,
                    interval.Seconds.Count(run.Found.Contains), interval.Seconds.Count())));
            }
        }
    }

    public double ChosenOnAllMps2 => Choose(without: null);

    public List<UseTally> Shipped => _tallies[WalkingDetector.LeastBounceMps2];

    public static double WorstWalker(IEnumerable<UseTally> tallies) => tallies
        .Where(tally => tally.Person.StartsWith("stroke", StringComparison.Ordinal))
        .GroupBy(tally => tally.Person).Min(person => UseTally.Share(person));

    public static double WorstCyclist(IEnumerable<UseTally> tallies) => tallies
        .Where(tally => tally.Activity.StartsWith("cycling", StringComparison.Ordinal))
        .GroupBy(tally => tally.Person).Max(person => UseTally.Share(person));

    public List<UseTally> LeftOut() =>
    [
        .. Shipped.Select(tally => tally.Person).Distinct()
            .SelectMany(person => _tallies[Choose(person)].Where(tally => tally.Person == person)),
    ];

    /// <summary>The middle of those that meet both targets on the others; of two the lower, which favours walkers.</summary>
    private double Choose(string? without)
    {
        var good = Array.FindAll(CandidatesMps2, bounceMps2 =>
        {
            var others = _tallies[bounceMps2].FindAll(tally => tally.Person != without);
            return WorstWalker(others) >= 0.85 && WorstCyclist(others) <= 0.2;
        });
        return good[(good.Length - 1) / 2];
    }

    private sealed class WalkingSeconds(double bounceMps2) : IMeasure
    {
        private readonly WalkingDetector _detector = new(bounceMps2);

        public HashSet<int> Found { get; } = [];

        public void Update(Moment moment)
        {
            if (!moment[Site.Sternum].IsPresent) return;
            _detector.Update(moment.TimeS, moment[Site.Sternum]);
            if ((moment.Tick + 1) % Grid.RateHz == 0 && _detector.IsWalking) Found.Add((int)(moment.Tick / Grid.RateHz));
        }

        public void Finish()
        {
            // A last part of a second has no label.
        }
    }
}
