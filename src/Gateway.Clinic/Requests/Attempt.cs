using Gateway.Clinic.Intake;
using Gateway.Messages;

namespace Gateway.Clinic.Requests;

/// <summary>The latest try at a command.</summary>
/// <param name="SentAt">A timestamp of the steady clock.</param>
internal sealed record Attempt(long SentAt)
{
    /// <summary>With the usual timeout, about five minutes between tries at most.</summary>
    private const int MostDoublings = 5;

    public string Transaction => $"{Series}-{Failures}";

    private string Series { get; } = ClinicMqttClient.NewTransaction();

    private int Failures { get; init; }

    public Attempt Again(long sentAt) => this with { SentAt = sentAt, Failures = Failures + 1 };

    /// <summary>On a slow link, the answer to one try comes after the next has gone. It counts all the same.</summary>
    public bool IsAnsweredBy(CommandResponse response) =>
        response.Transaction?.StartsWith(Series, StringComparison.Ordinal) == true;

    /// <summary>The wait doubles with each failure, so that a gateway that cannot answer costs little.</summary>
    public bool IsTimeToRepeat(TimeProvider time, TimeSpan timeout) =>
        time.GetElapsedTime(SentAt) >= timeout * (1 << Math.Min(Failures, MostDoublings));
}
