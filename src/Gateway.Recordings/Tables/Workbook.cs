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
        using (var zip = new ZipInput(path))
        {
            if (!zip.Has("xl/workbook.xml"))
                throw new BadInputException(
                    $"{path} is a zip archive, but no .xlsx workbook. Save the sheet as CSV or as .xlsx.");
            if (zip.UnpackedBytes > MostUnpackedMegabytes << 20) throw TooLarge(path);
            zip.Verify();
        }

        // The library asks for a code page even where it needs none.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = InputFile.OpenSeekable(path);
        try
        {
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(file);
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
        while (reader.Read())
        {
            if ((cells += reader.FieldCount + 1) > MostCells) throw TooLarge(path);
            for (var column = 0; column < reader.FieldCount; column++)
            {
                if (text.Append(column > 0 ? "," : "").Append(Cell(reader, column)).Length > mostChars) throw TooLarge(path);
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
