using System.IO.Compression;
using System.Xml;
using Gateway.Motion;

namespace Gateway.Recordings.Tables;

/// <summary>
/// ExcelDataReader gives a formula's error, and a formula that was never calculated, as an empty cell. An empty date, side or
/// zone has a meaning of its own, so neither may reach it as it is.
/// </summary>
internal static class WorkbookFormulas
{
    private static ReadOnlySpan<byte> ErrorType => " t=\"e\""u8;

    /// <summary>
    /// A copy of the workbook in which an error is text such as <c>#DIV/0!</c>, as in a CSV. Making it also tries the
    /// archive's checksums, which the library does not.
    /// </summary>
    public static MemoryStream WithErrorsAsText(ZipInput workbook)
    {
        var copy = new MemoryStream();
        using var archive = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var name in workbook.Names.Distinct())
        {
            var bytes = workbook.ReadAll(name);
            var isSheet = Path.GetDirectoryName(name) == "xl/worksheets" && Path.GetExtension(name) == ".xml";
            if (isSheet && HasUncalculated(bytes))
            {
                throw new BadInputException($"{workbook.Path} has formulas with no value, as a script leaves them. "
                    + "Open it in a spreadsheet, and save it again.");
            }

            using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
            ReadOnlySpan<byte> rest = bytes;
            for (int at; isSheet && (at = rest.IndexOf(ErrorType)) >= 0; rest = rest[(at + ErrorType.Length)..])
            {
                entry.Write(rest[..at]);
                entry.Write(" t=\"str\""u8);
            }

            entry.Write(rest);
        }

        return copy;
    }

    /// <summary>Only a formula that gives text can have an empty value.</summary>
    private static bool HasUncalculated(byte[] sheet)
    {
        using var xml = XmlReader.Create(new MemoryStream(sheet));
        var (isText, lacksValue, element) = (false, false, "");
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element) element = xml.LocalName;
            switch (xml.NodeType, element)
            {
                case (XmlNodeType.Element, "c"):
                    isText = xml.GetAttribute("t") is "str" or "inlineStr";
                    break;
                case (XmlNodeType.Element, "f"):
                    lacksValue = !isText;
                    break;
                case (XmlNodeType.Text, "v"):
                    lacksValue = false;
                    break;
                case (XmlNodeType.EndElement, _) when lacksValue && xml.LocalName == "c":
                    return true;
            }
        }

        return false;
    }
}
