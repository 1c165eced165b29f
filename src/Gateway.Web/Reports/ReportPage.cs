using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Web.Reports;

/// <summary>Writes <c>report.html</c>: the dashboard's own plots with their data, in one file that loads nothing else.</summary>
internal static class ReportPage
{
    private static Assets Assets => Assets.Shared;

    public static void Write(Stream html, string title, IEnumerable<RecordEnvelope> records)
    {
        var report = Report.Of(records);
        // The serialiser escapes '<', so no text in a record can end the script element.
        var data = JsonSerializer.Serialize(report, ReportJson.Default.Report);
        var (plots, modules) = (Assets.ReadText("vendor/uplot/uPlot.iife.min.js"), ImportMap());
        const string Start = "import 'report/report.js';";
        var styles = Assets.ReadText("vendor/uplot/uPlot.min.css") + Assets.ReadText("shared/panels.css");
        var policy =
            $"default-src 'none'; style-src {Hash(styles)}; script-src data: {Hash(plots)} {Hash(modules)} {Hash(Start)}";
        html.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{styles}</style>
            </head>
            <body>
            <main>
            <div><h1>Arm movement report</h1><p class="note">{WebUtility.HtmlEncode(title)}</p></div>
            <noscript><p>The plots need JavaScript, so open this file in a browser.</p>{PlainSummary(report)}</noscript>
            </main>
            <script type="application/json" id="report">{data}</script>
            <!-- uPlot: {Assets.ReadText("vendor/uplot/LICENSE")} -->
            <script>{plots}</script>
            <script type="importmap">{modules}</script>
            <script type="module">{Start}</script>
            </body>
            </html>

            """));
    }

    /// <summary>For a mail program's preview, which runs no script.</summary>
    private static string PlainSummary(Report report)
    {
        static string Arm(string side, ArmDay? arm) =>
            arm?.UseMinutes is { } use ? $" {side} arm in use for {use:0.#} of {arm.MeasuredMinutes:0.#} measured minutes." : "";
        IEnumerable<string> lines =
        [
            .. report.Simulated ? ["These records are of a simulated person."] : Array.Empty<string>(),
            .. report.Days.Select((day, index) => $"Day {index + 1}:{Arm("Left", day.Left)}{Arm("Right", day.Right)}"),
            .. report.Assessments.Select(dated => dated.Assessment).Select(done =>
                $"Task {done.Task}, {done.Side} arm: {done.Outcome}, with {done.ValidRepetitions} valid repetitions."),
        ];
        return string.Concat(lines.Select(line => $"<p>{WebUtility.HtmlEncode(line)}</p>"));
    }

    /// <summary>
    /// A module in a data URL has no folder to be relative to, so each import is made a name that the map knows.
    /// </summary>
    private static string ImportMap()
    {
        var entries = Assets.PathsIn("shared").Concat(Assets.PathsIn("report"))
            .Where(path => path.EndsWith(".js", StringComparison.Ordinal))
            .Select(path =>
            {
                var source = Assets.ReadText(path)
                    .Replace("from './", $"from '{path.Split('/')[0]}/", StringComparison.Ordinal)
                    .Replace("from '../", "from '", StringComparison.Ordinal);
                return $"\"{path}\": \"data:text/javascript;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(source))}\"";
            });
        return $$"""{ "imports": { {{string.Join(",\n", entries)}} } }""";
    }

    private static string Hash(string inline) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(inline)))}'";
}
