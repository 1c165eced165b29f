using Gateway.Learning.Impairment;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Studies.Impairment;

/// <summary>Free-movement assessments paired with their scores, ready for training.</summary>
/// <param name="Patients">By <see cref="ScoredAssessment.Person"/>.</param>
/// <param name="Assessments">At least one for each person.</param>
/// <param name="Benchmarks">For the same assessments; null where a record has none.</param>
/// <param name="Simulated">Any of them is of a simulated person.</param>
/// <param name="BodyFrameShare">The share of them that were cut along the body's axes.</param>
/// <param name="Notes">What was left out and why, and other things to know, for people.</param>
internal sealed record ImpairmentCohort(
    IReadOnlyList<string> Patients,
    IReadOnlyList<ScoredAssessment> Assessments,
    IReadOnlyList<BenchmarkFeatureSets?> Benchmarks,
    bool Simulated,
    double BodyFrameShare,
    IReadOnlyList<string> Notes)
{
    private const int LeastPeople = 5, MostPeople = 300, MostAssessmentsEach = 4;

    public static ImpairmentCohort Read(IEnumerable<string> recordPaths, string scoresPath)
    {
        var recorded = new RecordedMovements(recordPaths);
        var table = ScoreTable.Read(scoresPath, recorded.Patients);
        var byPatient = recorded.All.ToLookup(each => each.Patient);
        var notes = table.Scores.Where(score => !byPatient.Contains(score.Patient))
            .Select(score => $"{scoresPath} row {score.Row}: {score.Patient} has no free-movement assessment (task random).")
            .ToList();
        var people = byPatient.OrderBy(person => person.Key, StringComparer.Ordinal)
            .Select(person => PairWithScores([.. person], table, scoresPath, notes))
            .Where(pairs => pairs.Count > 0)
            .ToList();
        Check(people, scoresPath, notes);

        var used = people.SelectMany(pairs => pairs).Select(pair => pair.Recorded).ToList();
        if (used.DistinctBy(each => each.Simulated).Count() > 1)
            notes.Add("Real and simulated people are mixed, so the whole model counts as simulated.");
        if (used.DistinctBy(each => each.Movement.BodyFrame).Count() > 1)
            notes.Add("Some assessments have the body's axes and some the earth's. Use the same sensors for everyone.");
        return new(
            people.ConvertAll(pairs => pairs[0].Recorded.Patient),
            [.. people.SelectMany((pairs, person) => pairs.Select(pair =>
                new ScoredAssessment(person, pair.Score!.FuglMeyer!.Value, ElementPacking.Unpack(pair.Recorded.Movement))))],
            used.ConvertAll(each => each.Movement.Benchmarks),
            used.Any(each => each.Simulated),
            used.Average(each => each.Movement.BodyFrame ? 1.0 : 0),
            notes);
    }

    /// <summary>Deals the people's mean scores out again at random. Whatever skill is left after that has leaked.</summary>
    public ImpairmentCohort Shuffled(int seed)
    {
        var scores = Assessments.GroupBy(each => each.Person).Select(person => person.Average(each => each.FuglMeyer)).ToArray();
        new Random(seed).Shuffle(scores);
        return this with
        {
            Assessments = [.. Assessments.Select(each => each with { FuglMeyer = scores[each.Person] })],
            Notes = [.. Notes, "The scores were shuffled, so the model should do no better than the mean."],
        };
    }

    /// <summary>One person's usable assessments, each with a score: the latest few, of the arm that was scored.</summary>
    private static List<Pair> PairWithScores(List<RecordedMovement> all, ScoreTable table, string scoresPath, List<string> notes)
    {
        var patient = all[0].Patient;
        var isScored = table.Scores.Any(score => score.Patient == patient && score.FuglMeyer is not null);
        var kept = all.ConvertAll(each => new Pair(each, table.For(patient, each.Utc)));
        void LeaveOut(string reason, Predicate<Pair> applies)
        {
            if (kept.RemoveAll(applies) is > 0 and var count)
                notes.Add($"{patient}: left out {count} of {all.Count} assessments: {reason}.");
        }

        LeaveOut("the arm did not move enough", pair => !pair.Recorded.Movement.MovedEnough);
        LeaveOut("no score in the table", _ => !isScored);
        LeaveOut("the date is not known, so no score can be matched", pair => pair.Score is null && pair.Recorded.Utc is null);
        LeaveOut($"no score within {ScoreTable.MostDaysApart} days", pair => pair.Score?.FuglMeyer is null);
        LeaveOut("not of the arm that was scored", pair => pair.Score!.Side is { } side && side != pair.Recorded.Side);
        var ofUnstatedArm = kept.FindAll(pair => pair.Score is { Side: null, IsHealthy: false });
        if (ofUnstatedArm.DistinctBy(pair => pair.Recorded.Side).Count() > 1)
        {
            throw new BadInputException($"{scoresPath} row {ofUnstatedArm[0].Score!.Row}: both arms of {patient} were assessed. "
                + "Say which was scored, in a column named side.");
        }

        var older = kept.OrderBy(pair => pair.Recorded.Utc).SkipLast(MostAssessmentsEach).ToHashSet();
        LeaveOut($"only the latest {MostAssessmentsEach} are used", older.Contains);
        return kept;
    }

    private static void Check(List<List<Pair>> people, string scoresPath, List<string> notes)
    {
        if (people.Count < LeastPeople)
        {
            throw new BadInputException(string.Join('\n', notes.Append(
                $"Too few people: {people.Count} have both a score and usable free movement, and at least {LeastPeople} must.")));
        }

        if (people.Count > MostPeople)
            throw new BadInputException($"{scoresPath} scores {people.Count} people. Training takes at most {MostPeople}.");
        if (people.SelectMany(pairs => pairs).DistinctBy(pair => pair.Score!.FuglMeyer).Count() == 1)
            throw new BadInputException($"{scoresPath}: every score is the same, so nothing can be learnt. Add others.");
    }

    private sealed record Pair(RecordedMovement Recorded, Score? Score);
}
