using System.Text.Json;
using Gateway.Learning.Impairment;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Submovements;

namespace Gateway.Pipeline.Impairment;

/// <summary>Free-movement assessments paired with their scores, ready for training.</summary>
/// <param name="Patients">By <see cref="ScoredAssessment.Person"/>.</param>
/// <param name="Assessments">At least one for each person.</param>
/// <param name="Simulated">Any of them is of a simulated person.</param>
/// <param name="BodyFrameShare">The share of them that were cut along the body's axes.</param>
/// <param name="Notes">What was left out and why, and other things to know, for people.</param>
internal sealed record ImpairmentCohort(
    IReadOnlyList<string> Patients, IReadOnlyList<ScoredAssessment> Assessments, bool Simulated, double BodyFrameShare, IReadOnlyList<string> Notes)
{
    public const int LeastPeople = 5, MostPeople = 300, MostAssessmentsEach = 4;

    public static ImpairmentCohort Read(IEnumerable<string> recordPaths, string scoresPath)
    {
        var (known, found) = ReadMovements(recordPaths);
        var table = ScoreTable.Read(scoresPath, known);
        var notes = new List<string>();
        var people = found.GroupBy(each => each.Patient)
            .OrderBy(person => person.Key, StringComparer.Ordinal)
            .Select(person => Pair([.. person], table, scoresPath, notes))
            .Where(pairs => pairs.Count > 0)
            .ToList();
        var assessed = found.Select(each => each.Patient).ToHashSet();
        notes.AddRange(table.Scores.Where(score => !assessed.Contains(score.Patient))
            .Select(score => $"{scoresPath} row {score.Row}: {score.Patient} has no free-movement assessment (task random), and is left out."));
        Check(people, scoresPath, notes);

        var used = people.SelectMany(pairs => pairs).Select(pair => pair.Found).ToList();
        if (used.DistinctBy(each => each.Simulated).Count() > 1)
            notes.Add("Real and simulated people are mixed, so the whole model counts as simulated.");
        if (used.DistinctBy(each => each.Movement.BodyFrame).Count() > 1)
            notes.Add("Some assessments were cut along the body's axes and some along the earth's. Use the same sensors for everyone.");
        return new(
            people.ConvertAll(pairs => pairs[0].Found.Patient),
            [.. people.SelectMany((pairs, person) =>
                pairs.Select(pair => new ScoredAssessment(person, pair.FuglMeyer, ElementPacking.Unpack(pair.Found.Movement))))],
            used.Any(each => each.Simulated),
            used.Average(each => each.Movement.BodyFrame ? 1.0 : 0),
            notes);
    }

    /// <summary>Deals the people's mean scores out again at random. Whatever skill is left after that has leaked.</summary>
    public ImpairmentCohort Shuffled(int seed)
    {
        var scores = Assessments.GroupBy(each => each.Person).Select(person => person.Average(each => each.FuglMeyer)).ToArray();
        new Random(seed).Shuffle(scores);
        return this with { Assessments = [.. Assessments.Select(each => each with { FuglMeyer = scores[each.Person] })] };
    }

    private static (HashSet<string> Patients, List<Found> Found) ReadMovements(IEnumerable<string> paths)
    {
        var (patients, found) = (new HashSet<string>(), new List<Found>());
        var owners = new Dictionary<string, string>();
        foreach (var (record, path, line) in RecordFiles.ReadWithPlaces(paths))
        {
            patients.Add(record.Patient);
            if (record.Kind != RecordKinds.Assessment || Parse(record, $"{path} line {line}") is not { } each) continue;

            // The same movement under two ids would be tested on a model that has seen it.
            if (each.Movement.Elements is { } elements)
            {
                var fingerprint = Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(elements.Shapes.Span));
                if (owners.TryGetValue(fingerprint, out var owner) && owner != record.Patient)
                    throw new BadInputException($"{path} line {line}: {record.Patient} has the very same movement as {owner}. Remove one.");
                if (!owners.TryAdd(fingerprint, record.Patient)) continue;
            }

            found.Add(each);
        }

        return (patients, found);
    }

    private static Found? Parse(RecordEnvelope record, string place)
    {
        try
        {
            if (record.Data.ValueKind != JsonValueKind.Object || !record.Data.TryGetProperty("freeMovement", out var data)) return null;
            if (data.Deserialize(ElementsJson.Default.FreeMovement) is not { } movement) return null;
            if (movement.MovedEnough && ElementPacking.FindFault(movement) is { } fault) throw new BadInputException($"{place}: {fault}");
            var side = record.Data.TryGetProperty("side", out var name) ? Sites.ParseSide(name.ToString()) : null;
            return new(record.Patient, record.TimeUnsure ? null : record.Time, side, record.Simulated, movement with { Features = null });
        }
        catch (JsonException fault)
        {
            throw new BadInputException($"{place}: the free movement is damaged at {fault.Path}. Export it again, or remove the line.", fault);
        }
    }

    /// <summary>One person's usable assessments with their scores: the latest few, of the arm that was scored.</summary>
    private static List<(Found Found, double FuglMeyer)> Pair(List<Found> assessments, ScoreTable table, string scoresPath, List<string> notes)
    {
        var patient = assessments[0].Patient;
        var kept = assessments.ConvertAll(each => (Found: each, Score: table.For(patient, each.Utc)));
        void LeaveOut(string reason, Predicate<(Found Found, Score? Score)> applies)
        {
            if (kept.RemoveAll(applies) is > 0 and var count)
                notes.Add($"{patient}: left out {count} of {assessments.Count} assessments: {reason}.");
        }

        LeaveOut("the arm did not move enough", each => !each.Found.Movement.MovedEnough);
        LeaveOut("no score in the table", _ => !table.Scores.Any(score => score.Patient == patient && score.FuglMeyer is not null));
        LeaveOut("the date is not known, so no score can be matched", each => each.Score is null && each.Found.Utc is null);
        LeaveOut($"no score within {ScoreTable.MostDaysApart} days", each => each.Score?.FuglMeyer is null);
        LeaveOut("not of the arm that was scored", each => each.Score!.Side is { } side && side != each.Found.Side);
        var ofUnstatedArm = kept.FindAll(each => each.Score is { Side: null, IsHealthy: false });
        if (ofUnstatedArm.DistinctBy(each => each.Found.Side).Count() > 1)
        {
            throw new BadInputException(
                $"{scoresPath} row {ofUnstatedArm[0].Score!.Row}: both arms of {patient} were assessed. Say which was scored in a side column.");
        }

        var older = kept.OrderBy(each => each.Found.Utc).SkipLast(MostAssessmentsEach).ToList();
        LeaveOut($"only the latest {MostAssessmentsEach} are used", older.Contains);
        return kept.ConvertAll(each => (each.Found, each.Score!.FuglMeyer!.Value));
    }

    private static void Check(List<List<(Found Found, double FuglMeyer)>> people, string scoresPath, List<string> notes)
    {
        if (people.Count < LeastPeople)
        {
            throw new BadInputException(string.Join('\n', notes.Append(
                $"Too few people: {people.Count} have both a score and a usable free-movement assessment, and at least {LeastPeople} must.")));
        }

        if (people.Count > MostPeople)
            throw new BadInputException($"{scoresPath} scores {people.Count} people, and training takes at most {MostPeople}. Remove some rows.");
        if (people.SelectMany(pairs => pairs).DistinctBy(pair => pair.FuglMeyer).Count() == 1)
            throw new BadInputException($"{scoresPath}: every score is the same, so there is nothing to learn. Add people with other scores.");
    }

    private sealed record Found(string Patient, DateTime? Utc, Side? Side, bool Simulated, FreeMovement Movement);
}
