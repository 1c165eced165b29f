namespace Gateway.Recordings.Tables;

/// <summary>Names a file that was given where text is read, and says what to give instead.</summary>
internal static class BinaryFormats
{
    private const string ExportCsv = "Export it as CSV from the program that made it.";

    /// <summary>The rest of a sentence that begins with its path; null for text.</summary>
    public static string? Describe(InputFile file) => ByMark(file) ?? (IsText(file.Head) ? null : ByExtension(file.Path));

    /// <summary>The same for a file that is no text and has no known mark.</summary>
    public static string ByExtension(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".cwa" => "does not begin as an Axivity .cwa does, so its header is damaged. Download it again.",
        ".gt3x" => "does not begin as an ActiGraph .gt3x does, so it is damaged. Download it again.",
        ".bin" => "is no GENEActiv .bin. If it is the log.bin of an ActiGraph, give the whole .gt3x; otherwise export it as CSV.",
        ".mtb" => "is an Xsens log. In MT Manager's ASCII exporter, tick Acceleration and Rate of Turn.",
        ".datx" => "is an activPAL file. Export its raw acceleration as CSV.",
        ".fit" => $"is a Garmin FIT file. {ExportCsv}",
        ".avro" => $"is an Avro file, as Empatica and CentrePoint write. {ExportCsv}",
        _ => $"is not a text file. {ExportCsv}",
    };

    private static string? ByMark(InputFile file)
    {
        var head = file.Head;
        if (ZipInput.Starts(head))
        {
            return file.IsGzip
                ? "is a zip archive, such as a .gt3x or a workbook, that was gzipped as well. Unpack it once, with gunzip."
                : "is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.";
        }

        if (head.StartsWith("SQLite format 3"u8))
        {
            return Path.GetExtension(file.Path).Equals(".agd", StringComparison.OrdinalIgnoreCase)
                ? "is an ActiGraph .agd, which holds counts for each epoch and no raw samples. Give its .gt3x."
                : $"is a SQLite database. {ExportCsv}";
        }

        if (head.StartsWith("MATLAB 5.0"u8) || head.StartsWith("MATLAB 7.3"u8))
            return "is a MATLAB file. Save it as CSV with writetable.";
        if (head.StartsWith("PAR1"u8)) return $"is a Parquet file. {ExportCsv}";
        if (head.StartsWith("%PDF-"u8)) return $"is a PDF document. {ExportCsv}";
        if (head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8)) return $"is an SPSS file. {ExportCsv}";
        if (head.StartsWith("<stata_dta>"u8)) return $"is a Stata file. {ExportCsv}";
        if (head.StartsWith("RDX3\n"u8) || head.StartsWith("RDX2\n"u8) || head.StartsWith("X\n\0\0"u8))
            return "is an R data file. Save it with write.csv.";
        return head switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "is an .xls workbook, or one with a password. Save the sheet as CSV.",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => $"is an HDF5 file, as APDM's Opal writes. {ExportCsv}",
            [(byte)'R', (byte)'I', (byte)'F', (byte)'F', _, _, _, _, (byte)'W', (byte)'A', (byte)'V', (byte)'E', ..] =>
                "is a WAV file. If OmGui resampled it, give the Axivity .cwa itself.",
            [(byte)'M', (byte)'D', 0xFC, 3, ..] => "is an Axivity .cwa, which is a recording. Check the path.",
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] or [0xFD, (byte)'7', (byte)'z', ..]
                or [0x28, 0xB5, 0x2F, 0xFD, ..]
                or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] =>
                "is packed with bzip2, xz, Zstandard, 7-Zip or RAR. Unpack it; only gzip is read as it is.",
            _ => null,
        };
    }

    private static bool IsText(ReadOnlySpan<byte> head) =>
        head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] or [> 0, 0, > 0, 0, ..] or [0, > 0, 0, > 0, ..]
        || !head[..Math.Min(head.Length, 512)].ContainsAnyInRange((byte)1, (byte)8);
}
