using System.Text.Json;
using Gateway.Delivery.Storage;
using nietras.SeparatedValues;

namespace Gateway.Delivery.Export;

/// <summary>One row for each record, and one column for each field that any of them has.</summary>
internal static class CsvExport
{
    private static readonly string[] _envelopeColumns = ["stream", "seq", "kind", "patient", "time", "timeUnsure", "simulated"];

    /// <summary>Reads the records twice, first for the columns, so that memory does not grow with their number.</summary>
    public static long Write(IEnumerable<StoredRecord> records, TextWriter output)
    {
        var columns = records.SelectMany(record => RecordFields.Of(record.Envelope().Data)).Select(ColumnOf).Distinct().ToList();
        using var table = new SepWriterOptions(new Sep(','))
        {
            Escape = true,
            DisableColCountCheck = true,
            ColNotSetOption = SepColNotSetOption.Empty,
        }.To(output, leaveOpen: true);
        table.Header.Add([.. _envelopeColumns, .. columns]);

        long count = 0;
        foreach (var record in records.Select(stored => stored.Envelope()))
        {
            using var row = table.NewRow();
            row[_envelopeColumns].Set((ReadOnlySpan<string>)
            [
                record.Stream, $"{record.Seq}", record.Kind, record.Patient, $"{record.Time:yyyy-MM-dd'T'HH:mm:ss.FFF'Z'}",
                record.TimeUnsure ? "true" : "false", record.Simulated ? "true" : "false",
            ]);
            foreach (var field in RecordFields.Of(record.Data)) row[ColumnOf(field)].Set(CellOf(field));
            count++;
        }

        return count;
    }

    private static string ColumnOf(RecordField field) => "data." + field.Path;

    /// <summary>
    /// A spreadsheet runs a cell that starts like a formula, unless it is a plain number or has an apostrophe first.
    /// </summary>
    private static string CellOf(RecordField field) =>
        field.Value.ValueKind != JsonValueKind.Number && field.Text.TrimStart() is ['=' or '+' or '-' or '@', ..]
            ? "'" + field.Text
            : field.Text;
}
