using System.Net;
using System.Text.Json.Nodes;
using SvEir.Host.Reports;
using SvEir.Tests.Support;

namespace SvEir.Tests.Reports;

public class BrowserTests
{
    /// <summary>Runs in a page of the test's own, with the report in a frame, and writes down what the browser made of it.</summary>
    private const string Inspector = """
        <!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre>
        <iframe src="report.html" width="900" height="900" onload="inspect(this.contentDocument)"></iframe>
        <script>
        function inspect(page) {
          const all = selector => [...page.querySelectorAll(selector)];
          const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
          const misplaced = all('svg').flatMap(svg => {
            const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll('text')];
            return texts.filter(text => {
              const box = text.getBoundingClientRect();
              return box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom
                || texts.some(other => other != text && meet(box, other.getBoundingClientRect()));
            }).map(text => svg.querySelector('title').textContent + ': ' + text.textContent);
          });
          const ids = all('[id]').map(element => element.id);
          document.getElementById('found').textContent = JSON.stringify({
            title: page.title, heading: page.querySelector('h1').textContent, charts: all('svg').length, misplaced,
            active: all('script, img, image, iframe, link, object, foreignObject, [src], [onload], [onerror]').length,
            repeatedIds: ids.length - new Set(ids).size,
            tooWide: page.documentElement.scrollWidth > page.documentElement.clientWidth,
            cells: all('td').map(cell => cell.textContent), labels: all('text').map(text => text.textContent),
          });
        }
        </script>
        """;

    private static string Chromium(Scratch scratch, params string[] arguments) => Tool.Run(
        scratch.Folder, Needs.Program("chromium"),
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={scratch.PathOf("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[], .. arguments,
        ]).Succeeded();

    private static JsonNode Inspect(Scratch scratch, string folder)
    {
        string page = new Uri(scratch.Write($"{folder}/inspector.html", Inspector)).AbsoluteUri;
        string dumped = Chromium(scratch, "--allow-file-access-from-files", "--dump-dom", page);
        JsonNode found = JsonNode.Parse(WebUtility.HtmlDecode(dumped.Split("<pre id=\"found\">")[1].Split("</pre>")[0]))!;
        Assert.True(Words(found, "misplaced") is [], string.Join('\n', Words(found, "misplaced")));
        Assert.Equal((0, 0, false), ((int)found["active"]!, (int)found["repeatedIds"]!, (bool)found["tooWide"]!));
        return found;
    }

    private static string[] Words(JsonNode found, string key) => [.. found[key]!.AsArray().Select(word => (string)word!)];

    [Fact]
    public void A_run_with_hostile_names_shows_them_as_text_and_prints()
    {
        const string Title = "</title><script>document.title='x'</script>", Policy = "</svg><img src=x onerror=f()>";
        Needs.Program("chromium");
        using var scratch = new Scratch();
        scratch.Write("hostile.toml", $$"""
            base = "greece"
            title = "{{Title}}"
            about = "{{Policy}}"
            policies."{{Policy}}" = { delayed_share = 0.7 }
            outcomes.deaths.label = "<!-- &amp; _{δ}"
            """);
        scratch.Sveir("run", "hostile.toml", "--replicates", "16", "--out", "result").Succeeded();

        JsonNode found = Inspect(scratch, "result");
        Assert.Equal((Title, Title), ((string)found["title"]!, (string)found["heading"]!));
        Assert.Contains(Policy, Words(found, "cells"));
        Assert.Contains(Policy, Words(found, "labels"));
        Assert.Contains("<!-- &amp; _{δ} a day", Words(found, "labels"));
        Assert.Equal(Directory.GetFiles(scratch.PathOf("result/charts")).Length, (int)found["charts"]!);

        Chromium(scratch, "--print-to-pdf=report.pdf", new Uri(scratch.PathOf("result/report.html")).AbsoluteUri);
        Assert.InRange(File.ReadAllText(scratch.PathOf("report.pdf")).Split("/Type /Page\n").Length - 1, 4, 14);
    }

    [Fact]
    public void In_every_kind_of_chart_long_names_stay_inside_and_clear_of_each_other()
    {
        using var scratch = new Scratch();
        Report report = Samples.Report(text => $"{text} of the most wide-ranging national programme, WHO variant (2021)");
        ReportWriter.Write(report, Samples.Manifest, (name, text) => scratch.Write($"result/{name}", text));
        Assert.Equal(report.Charts.Count, (int)Inspect(scratch, "result")["charts"]!);
    }
}
