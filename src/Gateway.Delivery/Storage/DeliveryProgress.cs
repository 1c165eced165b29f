namespace Gateway.Delivery.Storage;

/// <summary>
/// What counts as delivered. Once any clinic has sent a receipt, only receipts count. Until then nothing better is known than
/// that the broker has taken a record, which it does even when nobody subscribes.
/// </summary>
/// <param name="streams">All the streams of a journal.</param>
internal sealed class DeliveryProgress(IReadOnlyList<JournalStream> streams)
{
    public bool HasClinic { get; } = streams.Any(stream => stream.ClinicSeq is not null);

    public long DeliveredSeqOf(JournalStream stream) => HasClinic ? stream.ClinicSeq ?? 0 : stream.BrokerSeq;

    /// <summary>Retained records that are not delivered: one patient's or, for null, everyone's.</summary>
    public long Undelivered(string? patientId = null) => streams
        .Where(stream => patientId is null || stream.Owner.Patient == patientId)
        .Sum(stream => stream.CountAfter(DeliveredSeqOf(stream)));

    /// <summary>For the status line.</summary>
    public override string ToString() => (HasClinic, Undelivered()) switch
    {
        (true, 0) => "the clinic has all records",
        (true, var count) => $"{count} records waiting for the clinic",
        (false, 0) => "the broker has all records",
        (false, var count) => $"{count} records waiting for the broker",
    };
}
