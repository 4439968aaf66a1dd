package mlx.view.report;

import java.util.List;
import java.util.stream.Collectors;
import mlx.runtime.common.Words;
import mlx.view.Markup;

/** A piece of a page. Plain strings get in only by being escaped, so users' text stays text. */
record Html(String markup) {
  static final Html NOTHING = new Html("");

  static Html text(String text) {
    return new Html(Markup.escape(Words.printable(text)));
  }

  /** Fills each {@code %s} of a template: {@code Html} as it is, and anything else as text. */
  static Html of(HtmlTemplate template, Object... values) {
    Object[] safe = new Object[values.length];
    for (int i = 0; i < values.length; i++) {
      safe[i] = (values[i] instanceof Html html ? html : text(values[i].toString())).markup();
    }
    return new Html(template.markup().formatted(safe));
  }

  /** Markup that mlx wrote, with places for values. */
  record HtmlTemplate(String markup) {}

  /** An element around some text or {@code Html}; {@code start} may carry fixed attributes. */
  static Html tag(String start, Object content) {
    return of(new HtmlTemplate("<" + start + ">%s</" + start.split(" ", 2)[0] + ">"), content);
  }

  static Html join(List<Html> parts) {
    return new Html(parts.stream().map(Html::markup).collect(Collectors.joining("\n")));
  }

  static Html join(Html... parts) {
    return join(List.of(parts));
  }
}
