namespace Gateway.Measures.Assessments.Tasks;

/// <summary>How much of a task may be asked for, in a task file or in a command.</summary>
internal static class TaskAmounts
{
    public const int UsualRepetitions = 5;
    public const double UsualFreeS = 90;

    private const int MostRepetitions = 50;
    private const double LeastFreeS = 60, MostFreeS = 120;

    /// <summary>What is wrong and what to do; null if nothing is.</summary>
    public static string? FaultIn(bool isFree, int? repetitions, double? durationS) => (isFree, repetitions, durationS) switch
    {
        (true, not null, _) => "free movement has no repetitions. Give durationS instead.",
        (false, _, not null) => "only free movement has a durationS. Give repetitions instead.",
        (_, < 1 or > MostRepetitions, _) => $"repetitions must be from 1 to {MostRepetitions}.",
        (_, _, < LeastFreeS or > MostFreeS) => $"durationS must be from {LeastFreeS} to {MostFreeS}.",
        _ => null,
    };
}
