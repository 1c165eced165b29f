namespace Gateway.Accuracy.Repetitions;

internal sealed class RepetitionStudy : IAccuracyStudy
{
    public int Order => 50;

    public string Title => "Drinking and reaching";

    public Task<string> ReportAsync() => Task.FromResult($"""
        Real movements, captured optically, with **virtual sensors**: the IMU signals are computed from the markers, with added
        noise and bias and no strap wobble, and the stillness between repetitions is synthetic. Drinking is from U-Limb (Averta
        and others, 2021), with the wrist and sternum; reaching is from UE_ADLdatabase (Huang), with one forearm sensor.
        Repetitions are found without the truth. The [method](methods/repetitions.md) was tuned on these same recordings.

        Errors are RMS against the cameras. "Other" counts every record that is not a valid match of a true repetition. "Latest"
        is the longest wait from a repetition's end to its record, in sample time. "Lossy" is 50 Hz with 2 % of samples lost.

        | Task | People | Found and valid | Other | Time, s | Peak speed, m/s | Units | SPARC | Trunk, m | Latest, s |
        |---|---|---|---|---|---|---|---|---|---|
        | drinking, target | | 98 % | 0 | 0.20 | 0.03 | 1.0 | 0.15 | 0.015 | 3 |
        {Rows("drinking", isLossy: false, "healthy", "stroke", "all")}
        {Rows("drinking", isLossy: true, "healthy", "stroke", "all")}
        | reach, target | | 98 % | 0 | 0.10 | 0.02 | | 0.03 | | 3 |
        {Rows("reach", isLossy: false, "healthy")}
        {Rows("reach", isLossy: true, "healthy")}
        """);

    private static string Rows(string task, bool isLossy, params string[] groups)
    {
        var scores = TaskTrials.Score(task, isLossy);
        return string.Join('\n', groups.Select(group => Row($"{task}{(isLossy ? ", lossy" : "")} | {group}", scores[group])));
    }

    private static string Row(string heading, TaskScore score) =>
        $"| {heading} | {score.Found} of {score.True} | {score.False} | {score.TimeS:0.000} | {score.PeakSpeedMps:0.0000} "
        + $"| {score.Units:0.00} | {score.Sparc:0.0000} | {score.TrunkM:0.0000} | {score.LatestS:0.0} |";
}
