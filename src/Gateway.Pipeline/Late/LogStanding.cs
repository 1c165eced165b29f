namespace Gateway.Pipeline.Late;

/// <summary>How far one sensor's own log has been worked off.</summary>
/// <param name="WorkedUntilUtc">Whatever it logged before this has been measured.</param>
/// <param name="MovedUtc">When its log last showed it to move on the body; null if it never has.</param>
/// <param name="Patience">How long its log is waited for, before its absence is news.</param>
internal sealed record LogStanding(DateTime WorkedUntilUtc, DateTime? MovedUtc, TimeSpan Patience)
{
    /// <summary>Whether more of the log from before a time is still expected.</summary>
    public bool IsAwaited(DateTime untilUtc, DateTime nowUtc) => WorkedUntilUtc < untilUtc && nowUtc - untilUtc < Patience;
}
