using System.Net;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery;

internal static partial class DeliveryLog
{
    [LoggerMessage(3001, LogLevel.Information, "Records that were open at the last stop are now journalled: {Count}")]
    public static partial void DraftsPromoted(this ILogger log, int count);

    [LoggerMessage(3002, LogLevel.Error,
        "The disk under {Directory} is full. Live output goes on and records wait in memory; free some space")]
    public static partial void DiskFull(this ILogger log, string directory);

    [LoggerMessage(3003, LogLevel.Error,
        "The journal in {Directory} cannot be used: {Cause}. Records wait in memory; check the card with dmesg")]
    public static partial void JournalFailing(this ILogger log, string directory, string cause);

    [LoggerMessage(3004, LogLevel.Information, "The journal can be written again")]
    public static partial void JournalRecovered(this ILogger log);

    [LoggerMessage(3005, LogLevel.Error,
        "The journal is damaged: {Cause}. A new stream begins; replace the card if this happens again")]
    public static partial void JournalDamaged(this ILogger log, string cause);

    [LoggerMessage(3006, LogLevel.Information, "Salvaged {Count} records from {File}")]
    public static partial void Salvaged(this ILogger log, long count, string file);

    [LoggerMessage(3007, LogLevel.Warning,
        "Deleted {Count} undelivered records to stay within {Limit}. Restore the link to the clinic, or make more room")]
    public static partial void UndeliveredDeleted(this ILogger log, long count, string limit);

    [LoggerMessage(3008, LogLevel.Error, "{Count} records never reached the journal. Free some space, or replace the card")]
    public static partial void RecordsDropped(this ILogger log, long count);

    [LoggerMessage(3009, LogLevel.Warning, "{File} cannot be deleted: {Cause}. Give it to the gateway's user, or delete it")]
    public static partial void FileNotDeleted(this ILogger log, string file, string cause);

    [LoggerMessage(3101, LogLevel.Information, "The embedded broker listens on {Address}, port {Port}")]
    public static partial void BrokerListening(this ILogger log, IPAddress address, int port);

    [LoggerMessage(3102, LogLevel.Information, "Connected to the broker {Broker}, with {Backlog} records to send")]
    public static partial void Connected(this ILogger log, Uri broker, long backlog);

    [LoggerMessage(3103, LogLevel.Warning, "No link to the broker {Broker}: {Problem}. {Fix} Records wait in the journal")]
    public static partial void NoLink(this ILogger log, Uri broker, string problem, string fix);

    [LoggerMessage(3104, LogLevel.Warning,
        "The broker refuses {Topic}: {Reason}. Check that its access rules let this gateway use its own topics")]
    public static partial void TopicRefused(this ILogger log, string topic, string reason);

    [LoggerMessage(3105, LogLevel.Warning,
        "Record {Seq} is larger than the broker's limit of {Bytes} bytes. Raise its max_packet_size, and it is sent")]
    public static partial void RecordTooLarge(this ILogger log, long seq, long bytes);

    [LoggerMessage(3106, LogLevel.Warning,
        "The embedded broker refused {Client}: bad user name or password. Give it those of Mqtt:Username and Mqtt:PasswordFile")]
    public static partial void ClientRefused(this ILogger log, EndPoint client);

    [LoggerMessage(3107, LogLevel.Warning,
        "The broker still retains {Topics}, of this gateway's former id. Clear them with mosquitto_sub --remove-retained")]
    public static partial void FormerTopicsRemain(this ILogger log, string topics);

    [LoggerMessage(3201, LogLevel.Warning, "Ignored a retained command. Send commands without the retain flag")]
    public static partial void RetainedCommandIgnored(this ILogger log);

    [LoggerMessage(3202, LogLevel.Warning, "Commands arrive too fast, and some are refused. Find the sender in the broker's log")]
    public static partial void CommandsTooFast(this ILogger log);

    [LoggerMessage(3301, LogLevel.Warning,
        "No time server has confirmed the clock, so records are marked timeUnsure. Check timedatectl, or set Storage:TrustClock")]
    public static partial void ClockUnsure(this ILogger log);

    [LoggerMessage(3302, LogLevel.Information, "The clock was stepped by {Seconds} s, and record times follow it")]
    public static partial void ClockStepped(this ILogger log, long seconds);
}
