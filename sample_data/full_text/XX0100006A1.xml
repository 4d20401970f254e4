<?xml version="1.0" encoding="UTF-8"?>
<patent-document lang="en" country="XX" doc-number="0100006" kind="A1">
  <bibliographic-data>
    <publication-reference>
      <document-id><country>XX</country><doc-number>0100006</doc-number><kind>A1</kind><date>20260121</date></document-id>
    </publication-reference>
    <plain-language-designation>FICTITIOUS PATENT APPLICATION</plain-language-designation>
    <classifications-ipcr>
      <classification-ipcr><text>A47J 31/44</text></classification-ipcr>
    </classifications-ipcr>
    <application-reference>
      <document-id><country>XX</country><doc-number>24900006</doc-number><date>20240706</date></document-id>
    </application-reference>
    <invention-title lang="en">Hand-cranked soda fountain</invention-title>
    <parties>
      <applicants><applicant><addressbook><orgname>Imaginary Kitchenware AG</orgname></addressbook></applicant></applicants>
      <inventors><inventor><addressbook><last-name>Muster</last-name><first-name>Jürgen</first-name></addressbook></inventor></inventors>
    </parties>
  </bibliographic-data>
  <abstract lang="en">
    <p>A soda fountain has a stand (1) that carries a hand wheel (2). The wheel drives a rod (3), which
      shakes a flask (4) so as to dissolve CO<sub>2</sub> in water. (Fictitious.)</p>
  </abstract>
  <description lang="en">
    <heading>Background</heading>
    <p num="0001">Water takes up CO<sub>2</sub> sooner if it is shaken. Until now that has been done by
      hand, which is tiresome.</p>
    <heading>The invention</heading>
    <p num="0002">The fountain of <figref idref="f1">Figure 1</figref> has:
      <ul list-style="bullet">
        <li>a stand (1) with a bearing for the hand wheel (2);</li>
        <li>a rod (3), hinged to the wheel and to a flask (4) of 500 cm<sup>3</sup>.</li>
      </ul>
    </p>
    <p num="0003">At <i>n</i> turns a second, a pin at radius <i>r</i> gives the flask a greatest acceleration of
      <maths><math><mi>a</mi><mo>=</mo><mn>4</mn><msup><mi>π</mi><mn>2</mn></msup><msup><mi>n</mi><mn>2</mn></msup><mi>r</mi></math></maths>.
      <tables num="0001">
        <table frame="all">
          <title>Table 1</title>
          <tgroup cols="3">
            <colspec colname="c1" colwidth="35mm"/><colspec colname="c2" colwidth="25mm"/><colspec colname="c3" colwidth="25mm"/>
            <thead>
              <row><entry morerows="1">Turns a second</entry><entry namest="c2" nameend="c3" align="center">Seconds until it fizzes</entry></row>
              <row><entry>at 5 °C</entry><entry>at 20 °C</entry></row>
            </thead>
            <tbody>
              <row><entry>1</entry><entry>90</entry><entry>140</entry></row>
              <row><entry>2</entry><entry>40</entry><entry>65</entry></row>
            </tbody>
          </tgroup>
        </table>
      </tables>
    </p>
  </description>
  <claims lang="en">
    <claim num="1">
      <claim-text>A soda fountain comprising:
        <claim-text>a stand (1) and a hand wheel (2); and</claim-text>
        <claim-text>a flask (4) for water and CO<sub>2</sub>,</claim-text>
        <b>characterised in that</b> a rod (3) joins the wheel to the flask.</claim-text>
    </claim>
    <claim num="2"><claim-text>The soda fountain of claim 1, in which the hand wheel (2) has teeth.</claim-text></claim>
  </claims>
  <drawings>
    <figure id="f1" num="1"><img file="figure.tif" wi="161" he="110"/></figure>
  </drawings>
</patent-document>
