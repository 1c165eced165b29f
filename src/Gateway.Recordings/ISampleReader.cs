using Gateway.Motion;

namespace Gateway.Recordings;

[Flags]
internal enum Quantities
{
    None = 0,
    Acceleration = 1,
    AngularRate = 2,
    MagneticField = 4,
}

/// <summary>Reads one kind of file. Making one reads no more than the top of the file.</summary>
internal interface ISampleReader : IDisposable
{
    RecordingFormat Format { get; }

    Quantities Quantities { get; }

    /// <summary>The device's number, if the header gives it.</summary>
    string? Serial { get; }

    /// <summary>The side of the body, if the header names one.</summary>
    Side? StatedSide { get; }

    bool IsSimulated { get; }

    /// <summary>The file's clock at time zero. Known once the first sample has been read.</summary>
    FileClock Clock { get; }

    /// <summary>What was passed over or mended. Complete once the samples have been read.</summary>
    IReadOnlyList<string> Notes { get; }

    (long ReadBytes, long SizeBytes) Progress { get; }

    /// <summary>
    /// Runs of samples whose times always rise. A run is the caller's, to change if it likes, until it asks for the next. Can
    /// be enumerated once.
    /// </summary>
    IEnumerable<ArraySegment<ImuSample>> Read();
}
