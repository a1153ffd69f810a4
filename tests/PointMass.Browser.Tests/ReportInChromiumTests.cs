using Microsoft.Playwright;

namespace PointMass.Browser.Tests;

[Trait("Needs", "Chromium")]
public sealed class ReportInChromiumTests : IDisposable
{
    private const string Column = "<script>", Label = "<img src=x>";

    private const string LocalLevel = """
        model { # </pre><script>console.error("ran")</script>
          sigma ~ dunif(0, 5)
          x[1] ~ dnorm(0, 0.01)
          for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(sigma, -2)) }
          for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
        }
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("pointmass-report");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task The_report_draws_its_plots_offline_and_shows_markup_as_text()
    {
        string address = new Uri(WriteReport()).AbsoluteUri;
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = FindChromium() });
        IPage page = await browser.NewPageAsync(new() { Offline = true });
        List<string> complaints = [], requests = [];
        page.Console += (_, message) => complaints.Add(message.Text);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) => requests.Add(request.Url);

        await page.GotoAsync(address);

        foreach (string plot in (string[])["Posterior of x", "y and its predictive band", "prior of sigma", "Trace of sigma",
            "size of x"])
        {
            var line = await page.Locator($"svg[aria-label$='{plot}']").Locator(".median, .trace").First.BoundingBoxAsync();
            Assert.True(line is { Width: > 300, Height: > 5 }, $"'{plot}' is not drawn.");
        }

        IReadOnlyList<string> texts = await page.Locator("svg text").AllTextContentsAsync();
        Assert.Contains(Column, texts);
        Assert.Contains(Label + "0", texts);
        Assert.Equal(LocalLevel, await page.Locator("pre").TextContentAsync());
        Assert.Equal(0, await page.Locator("script, img").CountAsync());
        Assert.Empty(complaints);
        Assert.Equal([address], requests);
    }

    private static string FindChromium() =>
        (from directory in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
         from name in (string[])["chromium", "chromium-browser", "google-chrome", "chrome.exe"]
         select Path.Combine(directory, name)).FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException("This test needs Chromium on the PATH.");

    private string WriteReport()
    {
        string data = Path.Combine(folder.FullName, "data.csv");
        File.WriteAllLines(data, [$"{Column},y", .. Enumerable.Range(0, 40).Select(t => $"{Label}{t},{(t / 4) + (t % 3)}")]);
        var run = Run.Create(
            Path.Combine(folder.FullName, "run"), Model.Parse(LocalLevel), ModelData.Load(data), new FitOptions { Seed = 1 });
        return run.WriteReport(run.Sample());
    }
}
