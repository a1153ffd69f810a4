namespace PointMass.Report;

/// <summary>One entry of a plot's key.</summary>
internal sealed record KeyEntry(string Style, string Meaning);

/// <summary>How the page looks. The chains' colours are Okabe and Ito's, which colour-blind readers can tell apart.</summary>
internal static class PageStyle
{
    public const int ChainColours = 6;

    /// <summary>All of a page up to its first heading, and that too.</summary>
    public static Markup Opening(string title) => new Markup().Add($"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
        <title>{title} &ndash; PointMass</title>
        <style>{Rules()}</style></head>
        <body><main><h1>{title}</h1>
        """);

    /// <summary>Nothing if there are no items.</summary>
    public static Markup List(IEnumerable<string> items) => items.ToList() is [_, ..] all
        ? all.Aggregate(new Markup().Add($"<ul>"), (list, item) => list.Add($"<li>{item}")).Add($"</ul>")
        : new Markup();

    public static Markup Key(params ReadOnlySpan<KeyEntry?> entries)
    {
        var key = new Markup().Add($"<p class=\"key\">");
        foreach (KeyEntry? entry in entries)
        {
            if (entry is not null)
            {
                key.Add($"<span><i class=\"{entry.Style}\"></i>{entry.Meaning}</span>");
            }
        }

        return key.Add($"</p>");
    }

    /// <summary>What a name stands for, such as its site and its year, to follow it; nothing if that is not known.</summary>
    public static Markup Aside(params IEnumerable<string?> labels) =>
        string.Join(", ", labels.Where(label => !string.IsNullOrEmpty(label))) is not "" and var text
            ? new Markup().Add($" <small>{text}</small>")
            : new Markup();

    private static Markup Rules() => new Markup().Add($$"""
        :root { --dark: #14507f; --mid: #7eadd3; --light: #d0e2f0;
          --ink: #20262c; --grey: #5d6872; --line: #e4e8ec; --warn: #c4410c }
        body { margin: 0; background: #fff; color: var(--ink);
          font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif }
        main { max-width: 960px; margin: 0 auto; padding: 24px 20px 60px; overflow-wrap: anywhere }
        h1 { margin: 0; font-size: 28px }
        h2 { margin: 34px 0 6px; font-size: 20px; border-bottom: 1px solid var(--line) }
        h3, h4 { margin: 0; font: 600 15px/1.5 ui-monospace, Consolas, monospace }
        h4 { font-size: 13px; padding-left: 58px }
        small { color: var(--grey); font: 400 13px/1.5 system-ui, sans-serif }
        header { display: flex; justify-content: space-between; align-items: baseline; gap: 24px }
        figure { margin: 14px 0; break-inside: avoid }
        .parameter { margin: 4px 0 }
        .note, figcaption, summary { margin: 4px 0; color: var(--grey); font-size: 13.5px }
        summary { cursor: pointer }
        .pairs { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr)); gap: 0 20px }
        pre, code { background: #f3f5f7; border-radius: 4px; font: 13px/1.5 ui-monospace, Consolas, monospace }
        pre { padding: 14px; overflow-x: auto }
        code { padding: 2px 6px; display: inline-block }
        .verdict, .finding { margin: 16px 0; padding: 12px 18px; border-left: 5px solid; border-radius: 4px }
        .verdict h2 { margin: 0; border: 0; font-size: 18px }
        .verdict ul, .verdict p, .finding ul, .finding p { margin: 4px 0 }
        .good { border-color: #23855a; background: #eef7f2 }
        .rough { border-color: #d09000; background: #fdf6e3 }
        .unreliable { border-color: var(--warn); background: #fcefea }
        .table { margin: 12px 0; overflow: auto; overflow-wrap: normal }
        .long { max-height: 480px }
        table { width: 100%; border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
        th, td { padding: 3px 8px; text-align: right; border-bottom: 1px solid var(--line) }
        th { position: sticky; top: 0; background: #fff; color: var(--grey); font-weight: 600 }
        th:first-child, td:first-child, .words tr > :nth-child(-n+3) { text-align: left }
        .words td:first-child, .words td:nth-child(n+4) { white-space: nowrap }
        .poor { color: var(--warn); font-weight: 600 }
        .meter { display: inline-block; float: left; width: 70px; height: 8px; margin: 6px 8px 0 0; background: var(--line) }
        .meter i { display: block; height: 8px; background: var(--mid) }
        .words td:nth-child(5) { min-width: 120px }
        .key { margin: 0; color: var(--grey); font-size: 12.5px; text-align: right; flex-shrink: 0; max-width: 80% }
        .key span { margin-left: 14px; display: inline-block }
        .key i { display: inline-block; width: 16px; height: 10px; margin-right: 5px;
          vertical-align: middle; print-color-adjust: exact }
        i.inner { background: var(--mid) }
        i.outer { background: var(--light) }
        i.split { background: #e2711d }
        i.future { background: #9ccbb0 }
        .key .line, .key .tail, .key .prior { height: 0; border-top: 2px solid var(--dark) }
        .key .tail { border-color: #e69f00 }
        .key .prior { border-top: 2px dashed var(--warn) }
        .key .datum { width: 6px; height: 6px; border-radius: 3px; background: var(--ink) }
        .key .outside { background: var(--warn) }
        svg { display: block; width: 100%; overflow: visible }
        text { fill: var(--grey); font-size: 12px; text-anchor: middle }
        text.end { text-anchor: end }
        path { fill: none; stroke-linejoin: round }
        .grid { stroke: var(--line) }
        .axis { stroke: #9aa4ad }
        .rule { stroke: var(--grey); stroke-dasharray: 4 4 }
        .outer { fill: var(--light) }
        .outer.bar { fill: #b7d2e8 }
        .inner { fill: var(--mid) }
        .inner.bar { fill: #5b96c7 }
        .median { stroke: var(--dark); stroke-width: 1.6 }
        .thin { stroke-width: 1 }
        path.future { --dark: #1d6b45; --mid: #86c0a0; --light: #d5ebde }
        .s0 { --own: #d55e00 } .s1 { --own: #7b3fa0 } .s2 { --own: #b58900 }
        .s3 { --own: #cc79a7 } .s4 { --own: #009e9e } .s5 { --own: #555 }
        i.scenario { background: var(--own) }
        .outer.scenario { fill: var(--own); opacity: .16 }
        .median.scenario { stroke: var(--own) }
        .outer.bar.split { fill: #f5bd8c }
        .inner.bar.split { fill: #d95f0e }
        .datum { stroke: var(--ink); stroke-width: 4; stroke-linecap: round }
        .datum.small { stroke-width: 2.4 }
        .datum.scenario { stroke: var(--own); stroke-width: 5 }
        .key .line.scenario { border-color: var(--own) }
        .spike { stroke: var(--dark); stroke-width: 4 }
        .outside { stroke: var(--warn) }
        .prior { stroke: var(--warn); stroke-width: 1.5; stroke-dasharray: 5 4 }
        .tail { stroke: #e69f00 }
        .trace { stroke-width: .7; opacity: .75 }
        .chain0 { stroke: #0072b2 } .chain1 { stroke: #e69f00 } .chain2 { stroke: #009e73 }
        .chain3 { stroke: #cc79a7 } .chain4 { stroke: #56b4e9 } .chain5 { stroke: #d55e00 }
        i.blank { outline: 1px solid var(--line) }
        {{CategoryChart.Styles()}}{{FieldFigure.Styles()}}
        """);
}
