using System.Text;
using Gateway.Motion;

namespace Gateway.Testing.Loggers;

/// <summary>Writes a GENEActiv file at 100 Hz, in pages of 3 s. It shares no code with the reader.</summary>
internal static class GeneActivFile
{
    public static string Text(DateTime start, int pages, Func<double, Vec3> accelerationG, string zone = "GMT +01:00")
    {
        var text = new StringBuilder(string.Join("\r\n",
            "Device Identity", "Device Unique Serial Code:004711", "Device Type:GENEActiv   ", "", "Configuration Info",
            "Measurement Frequency:100 Hz", $"Time Zone:{zone}", $"Config Time:{start.AddDays(-2):yyyy-M-d HH:mm:ss:fff}", "",
            "Subject Info", "Subject Code:Greta Privat\0\0\0\0", "Date of Birth:1951-07-23", "", "Calibration Data",
            "x gain:25000", "x offset:400", "y gain:26000", "y offset:-700", "z gain:25500", "z offset:-3000", "",
            $"Number of Pages:{pages}", "", ""));
        static string Hex(double g, int gain, int offset) => $"{(int)Math.Round((g * gain + offset) / 100) & 0xFFF:X3}";
        for (var page = 0; page < pages; page++)
        {
            var digits = Enumerable.Range(300 * page, 300).Select(i => accelerationG(i / 100.0))
                .Select(g => Hex(g.X, 25000, 400) + Hex(g.Y, 26000, -700) + Hex(g.Z, 25500, -3000) + "004");
            text.AppendJoin("\r\n",
                "Recorded Data", "Device Unique Serial Code:004711", $"Sequence Number:{page}",
                $"Page Time:{start.AddSeconds(3 * page):yyyy-MM-dd HH:mm:ss:fff}", "Unassigned:", "Temperature:30.5",
                "Battery voltage:4.1", "Device Status:Recording", "Measurement Frequency:100.0", string.Concat(digits), "");
        }

        return text.ToString();
    }
}
