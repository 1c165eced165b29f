using System.Net;
using System.Text;
using Gateway.Testing.Loggers;

namespace Gateway.Testing;

/// <summary>Writes the least that ECMA-376 asks of a workbook. A cell is text, a number, a date, a formula or null.</summary>
internal static class XlsxFile
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Bytes(params object?[][][] sheets) => Gt3xFile.Zip(Parts(sheets));

    public static (string Name, byte[] Bytes)[] Parts(params object?[][][] sheets)
    {
        string Each(Func<int, string> element) => string.Concat(Enumerable.Range(1, sheets.Length).Select(element));
        (string Name, string Xml)[] parts =
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>"
                + Each(n => $"<sheet name=\"Sheet{n}\" sheetId=\"{n}\" r:id=\"rId{n}\"/>") + "</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + Each(n => $"<Relationship Id=\"rId{n}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>")
                + "</Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>"),
            .. sheets.Select((rows, index) => ($"xl/worksheets/sheet{index + 1}.xml",
                $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(Row))}</sheetData></worksheet>")),
        ];
        return [.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))];
    }

    private static string Row(object?[] cells, int index) =>
        $"<row r=\"{index + 1}\">"
        + string.Concat(cells.Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{index + 1}"))) + "</row>";

    private static string Cell(object? value, string place) => value switch
    {
        null => "",
        string text => $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{WebUtility.HtmlEncode(text)}</t></is></c>",
        DateTime date => $"<c r=\"{place}\" s=\"1\"><v>{date.ToOADate()}</v></c>",
        Formula formula => $"<c r=\"{place}\" t=\"{formula.Type}\"><f>Z1</f><v>{formula.Value}</v></c>",
        _ => $"<c r=\"{place}\"><v>{value}</v></c>",
    };

    /// <summary>With its last value, if any. The type <c>n</c> is a number, <c>str</c> text, <c>e</c> an error.</summary>
    public sealed record Formula(string Type, string? Value);
}
