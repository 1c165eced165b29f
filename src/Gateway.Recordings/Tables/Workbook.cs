using System.Globalization;
using System.Text;
using ExcelDataReader;
using Gateway.Motion;

namespace Gateway.Recordings.Tables;

/// <summary>Gives the sheets of an <c>.xlsx</c> as CSV text, with a line for each row, so that one reader serves both.</summary>
internal static class Workbook
{
    private const int MostUnpackedMegabytes = 20, MostCells = 8 << 20, MostChars = 8 << 20;

    public static bool Is(string path)
    {
        using var file = InputFile.Open(path);
        return ZipInput.Starts(file.Head) && !file.IsGzip;
    }

    /// <summary>Those that are not hidden. A formula gives the value that was last calculated.</summary>
    public static List<(string Name, string Text)> ReadSheets(string path)
    {
        using var zip = new ZipInput(path);
        if (!zip.Has("xl/workbook.xml"))
            throw new BadInputException($"{path} is a zip archive, but no .xlsx workbook. Save the sheet as CSV or as .xlsx.");
        if (zip.UnpackedBytes > MostUnpackedMegabytes << 20) throw TooLarge(path);

        // The library asks for a code page even where it needs none.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(WorkbookFormulas.WithErrorsAsText(zip));
            var (sheets, cells) = (new List<(string Name, string Text)>(), 0L);
            do
            {
                if (reader.VisibleState != "visible") continue;
                sheets.Add((reader.Name, ReadSheet(path, reader, MostChars - sheets.Sum(sheet => sheet.Text.Length), ref cells)));
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception fault) when (fault is not BadInputException)
        {
            // The library has no one type for a damaged file.
            throw new BadInputException($"{path} is a damaged workbook. Save it again, or save the sheet as CSV.", fault);
        }
    }

    private static string ReadSheet(string path, IExcelDataReader reader, int mostChars, ref long cells)
    {
        var text = new StringBuilder();
        var mergedTo = (reader.MergeCells ?? []).ToLookup(range => (range.FromRow, range.FromColumn), range => range.ToRow);
        var merged = new (string Text, int ToRow)?[reader.FieldCount];
        for (var row = 0; reader.Read(); row++)
        {
            if ((cells += reader.FieldCount + 1) > MostCells) throw TooLarge(path);
            for (var column = 0; column < reader.FieldCount; column++)
            {
                // An id or a side that is merged over some rows holds for each. A number would count twice, so it does not.
                var cell = merged[column] is { } above && row <= above.ToRow ? above.Text : Cell(reader, column);
                if (mergedTo.Contains((row, column)) && reader.GetValue(column) is string)
                    merged[column] = (cell, mergedTo[(row, column)].First());
                if (text.Append(column > 0 ? "," : "").Append(cell).Length > mostChars) throw TooLarge(path);
            }

            text.Append('\n');
        }

        return text.ToString();
    }

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal).ReplaceLineEndings(" ")}\"",
        DateTime date => date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture),

        // As many digits as the spreadsheet shows at most, so that a sum's last bit is no fraction.
        double number => number.ToString("G15", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static BadInputException TooLarge(string path) => new(
        $"{path} is too large a workbook: the limits are {MostUnpackedMegabytes} MB unpacked and {MostCells >> 20} million "
        + "cells. Save the sheet as CSV.");
}
