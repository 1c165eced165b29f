using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Accuracy.Repetitions;

/// <summary>What became of true repetitions.</summary>
/// <param name="Right">Valid, and within 20 % in time, peak speed and path.</param>
/// <param name="Wrong">Valid, and further off.</param>
/// <param name="Withheld">Recorded as invalid.</param>
/// <param name="Unrecorded">With no record at all.</param>
/// <param name="Invented">Valid records that match no true repetition.</param>
internal readonly record struct Tally(int Right = 0, int Wrong = 0, int Withheld = 0, int Unrecorded = 0, int Invented = 0)
{
    public int True => Right + Wrong + Withheld + Unrecorded;

    public int Valid => Right + Wrong + Invented;

    public double WrongShare => Valid == 0 ? 0 : (Wrong + Invented) / (double)Valid;

    public double RightShare => Right / (double)True;

    public double UnrecordedShare => Unrecorded / (double)True;

    public static Tally Sum(IEnumerable<Tally> all) => all.Aggregate(default(Tally), (a, b) => new(
        a.Right + b.Right, a.Wrong + b.Wrong, a.Withheld + b.Withheld, a.Unrecorded + b.Unrecorded, a.Invented + b.Invented));

    /// <summary>Each true repetition is matched with the record that overlaps it most.</summary>
    public static Tally Of(List<TrueRepetition> truth, List<Repetition> found)
    {
        static double OverlapS(TrueRepetition real, Repetition record) =>
            Math.Min(Grid.TimeS(real.Last), record.EndS) - Math.Max(Grid.TimeS(real.First), record.StartS);
        var matches = truth.ConvertAll(real => found.Where(each => OverlapS(real, each) > 0).MaxBy(each => OverlapS(real, each)));
        return Sum(truth.Zip(matches, Judge)) with { Invented = found.Count(each => each.Valid && !matches.Contains(each)) };
    }

    private static Tally Judge(TrueRepetition real, Repetition? record)
    {
        static bool IsNear(double? value, double truth) => Math.Abs(value!.Value / truth - 1) <= 0.2;
        return record is null ? new(Unrecorded: 1)
            : !record.Valid ? new(Withheld: 1)
            : IsNear(record.MovementTimeS, real.MovementTimeS) && IsNear(record.PeakSpeedMps, real.PeakSpeedMps)
                && IsNear(record.PathLengthM, real.PathLengthM) ? new(Right: 1)
            : new(Wrong: 1);
    }
}
