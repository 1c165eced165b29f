using Gateway.Motion;

namespace Gateway.Sensors;

/// <summary>Samples from a sensor's own log.</summary>
/// <param name="SensorId">Which unit logged them: its Bluetooth address, or the serial number that it gives.</param>
/// <param name="RateHz">The rate that it logs at. A stretch during which it also streamed may be faster.</param>
/// <param name="Samples">
/// In SI units and the sensor's own axes, with rising times in seconds of UTC since 1970. Holes stay holes.
/// </param>
/// <param name="IsTimeSure">
/// False if the sensor's clock was reset and never read afterwards. The times are then only a guess, and belong to no day.
/// </param>
internal sealed record LogPiece(string SensorId, double RateHz, ReadOnlyMemory<ImuSample> Samples, bool IsTimeSure)
{
    public const int MostSamples = 16_384;
}

/// <summary>The gateway's side of one site's logging sensor. It takes one call at a time.</summary>
internal interface ILogStore
{
    /// <summary>Seconds of UTC since 1970. Null while the gateway does not trust its clock; nothing is fetched then.</summary>
    double? UtcNowS { get; }

    /// <summary>Whether live samples are wanted, as for a guided task. Fetching waits meanwhile.</summary>
    bool IsStreamWanted { get; }

    /// <summary>
    /// Completes once the piece would survive a power cut; only then is the sensor told to forget it. The samples are not kept.
    /// After a crash the same ones may come again, cut differently and with times a few milliseconds apart.
    /// </summary>
    /// <exception cref="IOException">It cannot be stored now, and stays on the sensor.</exception>
    Task StoreAsync(LogPiece piece, CancellationToken cancel);

    /// <summary>What <see cref="SaveStateAsync"/> was last given for this site; null if nothing was.</summary>
    byte[]? LoadState();

    /// <summary>Replaces the driver's own few kilobytes, whole or not at all, and completes once they are durable.</summary>
    /// <exception cref="IOException">They cannot be saved now.</exception>
    Task SaveStateAsync(byte[] state, CancellationToken cancel);
}
