using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Chooses the default measure's settings on all the labelled sets, and scores that on people left out.</summary>
internal sealed class GmacTuning
{
    private readonly Dictionary<GmacSettings, List<UseTally>> _tallies;

    public GmacTuning()
    {
        List<Track> tracks =
        [
            .. LearnedUseStudy.People.SelectMany(person => Sites.Sides.Select(side => Labelled(person, side))),
            .. LabelledRecording.Postures.Append(LabelledRecording.Household)
                .SelectMany(recording => Activities(recording, null)),
            .. LabelledRecording.Movements("drinking", slower: 3).SelectMany(drinks => Activities(drinks, UseTally.SlowDrinking)),
        ];
        _tallies = Candidates.ToDictionary(
            settings => settings, settings => tracks.SelectMany(track => track.Tally(settings)).ToList());
    }

    public static List<GmacSettings> Candidates { get; } =
    [
        .. from raisedDeg in (double[])[5, 10, 15]
           from shakeMps2 in (double[])[0.45, 0.6, 0.8]
           from shiftMps2 in (double[])[0.4, 0.6, 0.9]
           from ratio in (double[])[3, 4]
           from hold in (int[])[1, 2, 4]
           select new GmacSettings
           {
               RaisedAboveDeg = raisedDeg,
               WorkingShakeMps2 = shakeMps2,
               SmoothShiftMps2 = shiftMps2,
               SmoothRatio = ratio,
               HoldWindows = hold,
           },
    ];

    public GmacSettings ChosenOnAll => Choose(without: null);

    public List<UseTally> Tallies(GmacSettings settings) => _tallies[settings];

    /// <summary>Each person under the settings that the others choose. People of one name in two sets go out together.</summary>
    public List<UseTally> LeftOut() =>
    [
        .. _tallies[Candidates[0]].Select(tally => tally.Person).Distinct()
            .SelectMany(person => _tallies[Choose(person)].Where(tally => tally.Person == person)),
    ];

    /// <summary>
    /// The mean Youden index, in which the affected limbs count as much as all limbs. Each target on the other sets comes first.
    /// </summary>
    private static double Merit(List<UseTally> tallies)
    {
        bool[] targets =
        [
            UseTally.MeanOfChores(tallies) >= 0.75, UseTally.Share(tallies, "walk") <= 0.05,
            UseTally.WorstRest(tallies) <= 0.03, UseTally.Share(tallies, UseTally.SlowDrinking) >= 0.75,
        ];
        return targets.Count(isMet => isMet)
            + (UseTally.Youdens(tallies).Average() + UseTally.Youdens(tallies, affectedOnly: true).Average()) / 2;
    }

    private static Track Labelled(LabelledPerson person, Side side) => new(
        new(person.Windows(side)),
        side == person.AffectedSide ? UseTally.Affected : side.Name(),
        person.Windows(side).Where(window => window.Value.InUse is not null).Select(window =>
            (person.Id, window.Value.InUse == true ? UseTally.Use : UseTally.NonUse, window.Key / UseWindow.PerSecond)));

    private static IEnumerable<Track> Activities(LabelledRecording recording, string? activity)
    {
        var person = recording.Windows();
        return recording.Wrists.Select(side => new Track(
            new(person.Windows(side)),
            side.Name(),
            recording.Intervals.SelectMany(interval =>
                interval.Seconds.Select(second => (interval.Person, activity ?? interval.Activity, (long)second)))));
    }

    private GmacSettings Choose(string? without) =>
        Candidates.MaxBy(settings => Merit(_tallies[settings].FindAll(tally => tally.Person != without)))!;

    private sealed class Track(
        ForearmTrack forearm, string wrist, IEnumerable<(string Person, string Activity, long Second)> labels)
    {
        private readonly Dictionary<(string Person, string Activity), int[]> _places = labels
            .GroupBy(label => (label.Person, label.Activity), label => Array.BinarySearch(forearm.Seconds, label.Second))
            .ToDictionary(group => group.Key, group => group.Where(place => place >= 0).ToArray());

        public IEnumerable<UseTally> Tally(GmacSettings settings)
        {
            var answers = forearm.Judge(settings);
            foreach (var ((person, activity), places) in _places)
            {
                var (called, all) = (0, 0);
                foreach (var place in places)
                    (called, all) = (called + (answers[place] == true ? 1 : 0), all + (answers[place] is null ? 0 : 1));
                yield return new(person, wrist, activity, called, all);
            }
        }
    }
}
