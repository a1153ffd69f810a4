using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace PointMass.Report;

/// <summary>
/// HTML under construction. Whatever fills a hole of an interpolated string is escaped, so users' text stays text.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public Markup Add([InterpolatedStringHandlerArgument("")] Fragment _) => this;

    public override string ToString() => text.ToString();

    [InterpolatedStringHandler]
    public readonly struct Fragment
    {
        private readonly StringBuilder text;

        public Fragment(int literalLength, int formattedCount, Markup markup)
        {
            text = markup.text;
            text.EnsureCapacity(literalLength + formattedCount);
        }

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Markup markup) => text.Append(markup.text);

        public void AppendFormatted(string? value) => text.Append(WebUtility.HtmlEncode(value));

        public void AppendFormatted(double value, string format = "0.#") =>
            text.Append(value.ToString(format, CultureInfo.InvariantCulture));
    }
}
