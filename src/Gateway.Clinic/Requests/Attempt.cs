using Gateway.Clinic.Intake;

namespace Gateway.Clinic.Requests;

/// <summary>One try at a command.</summary>
/// <param name="SentAt">A timestamp of the steady clock.</param>
/// <param name="Failures">The tries before it that came to nothing.</param>
internal sealed record Attempt(long SentAt, int Failures)
{
    /// <summary>With the usual timeout, about five minutes between tries at most.</summary>
    private const int MostDoublings = 5;

    public string Transaction { get; } = BrokerLink.NewTransaction();

    /// <summary>The wait doubles with each failure, so that a gateway that cannot answer costs little.</summary>
    public bool IsTimeToRepeat(TimeProvider time, TimeSpan timeout) =>
        time.GetElapsedTime(SentAt) >= timeout * (1 << Math.Min(Failures, MostDoublings));
}
