using Gateway.Clinic.Intake;
using Gateway.Clinic.Web;
using Gateway.Messages;

namespace Gateway.Clinic;

/// <param name="DataDirectory">Holds the database.</param>
/// <param name="Listener">Where the dashboard is served.</param>
/// <param name="Broker">It is called for each connection, to pick up renewed secrets.</param>
internal sealed record ClinicSettings(string DataDirectory, WebListener Listener, Func<IBrokerAccess> Broker)
{
    /// <summary>A gateway that has not been heard for this long needs attention.</summary>
    public TimeSpan SilentAfter { get; init; } = TimeSpan.FromHours(6);

    /// <summary>The test-retest noise of each measure, from <c>evaluate reliability</c>.</summary>
    public ReliabilityReport? Reliability { get; init; }

    /// <summary>How long the broker may take over any answer before the link counts as dead.</summary>
    public TimeSpan BrokerTimeout { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>How long a gateway may take to answer before it is asked again.</summary>
    public TimeSpan AnswerTimeout { get; init; } = TimeSpan.FromSeconds(10);
}
