<?xml version="1.0"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>one-value</id>
    <description>The variable never has two values.</description>
    <formula><all-paths><globally><integer-le>
      <tokens-count><place>p1</place><place>p2</place></tokens-count>
      <integer-constant>1</integer-constant>
    </integer-le></globally></all-paths></formula>
  </property>
  <property>
    <id>write-ends</id>
    <description>Every run leaves the write behind.</description>
    <formula><all-paths><finally><negation>
      <is-fireable><transition>t2</transition></is-fireable>
    </negation></finally></all-paths></formula>
  </property>
</property-set>
